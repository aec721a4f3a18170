"""Addresses, modalities, labels and trees."""

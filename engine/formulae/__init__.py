"""Semantic types, lambda and epsilon terms, and record types."""

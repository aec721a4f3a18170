"""Formalisms to set beside DS. The rest of the product knows them through `interface.py`."""

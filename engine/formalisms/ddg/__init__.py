"""Dynamic Dependency Grammar (Milward 1992)."""

"""One thin blueprint for each page."""

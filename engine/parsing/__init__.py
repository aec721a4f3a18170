"""The breadth-first parser, the dialogue parser, and the graphs that they build."""

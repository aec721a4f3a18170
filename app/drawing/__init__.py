"""Engine values to pictures.

Graphviz lays out every picture, but is given only the sizes of boxes. The text is set here in a
monospaced font and painted by the templates, so no user's text ever has to survive DOT.
"""

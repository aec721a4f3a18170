"""What the editor and the history need to know about texts."""

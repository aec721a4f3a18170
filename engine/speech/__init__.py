"""Spoken input: word graphs, robust parsing, and dialogue frames."""

"""Grammar files to values, with the place of every fault; values to text."""

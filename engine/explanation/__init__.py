"""Why an action does not apply to a tree. Nothing here runs until it is asked for."""

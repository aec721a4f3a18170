"""Generation: parsing, with a check that each tree subsumes the goal (Purver and Otsuka 2003)."""

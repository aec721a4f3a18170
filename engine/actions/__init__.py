"""Tests, effects, IF/THEN/ELSE, and the compiled grammar."""

"""The grammar formalism of OVIS2 (van Noord, Bouma, Koeling and Nederhof 1999)."""

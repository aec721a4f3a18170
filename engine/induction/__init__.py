"""Learning a lexicon from sentences and their meanings (Eshghi, Hough and Purver 2013)."""

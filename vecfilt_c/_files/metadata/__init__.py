"""Everything in a file but its pixels, and how it is carried from one format to another."""

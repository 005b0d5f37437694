"""Everything between a user's image and the C library."""

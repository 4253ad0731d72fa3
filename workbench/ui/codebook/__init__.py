"""The views of a whole codebook: its beams, and how well they cover a region."""

"""Real-world checks of a solved beam: across a band, under tolerances, and over scan angles and phase bits."""

"""The panel of real-world checks."""

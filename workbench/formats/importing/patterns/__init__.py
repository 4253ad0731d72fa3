"""Element patterns: a module for each format, and the steps from a file's samples to a table."""

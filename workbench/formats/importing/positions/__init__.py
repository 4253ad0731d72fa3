"""Element positions: a module for each format, and the steps from a file's rows to an array."""

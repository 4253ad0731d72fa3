"""Reading the files that users already have: positions, calibration tables, element patterns and paths."""

"""The design's tree, its properties, and the tables of what a beam came to."""

"""The geometry editor: a canvas with drawing tools, and a table of the same elements."""

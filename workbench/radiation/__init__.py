"""What given weights do: directions, element patterns, the far field and its measures."""

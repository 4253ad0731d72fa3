"""What the user asks for: the array, its hardware and its beams, and the file that holds them."""

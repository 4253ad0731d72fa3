"""What the editor does to an array, as pure functions from elements to elements.

A point is the complex number y + jz, in the array's unit: seen from the front, that is the usual complex plane.
``places`` are positions in the list of elements, such as a selection.
"""

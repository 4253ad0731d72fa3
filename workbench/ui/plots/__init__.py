"""The views of a pattern, and the plot that every chart in the window is built on."""

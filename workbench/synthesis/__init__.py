"""Which phases to use: steering, broadening, projections, the optimiser and codebooks."""

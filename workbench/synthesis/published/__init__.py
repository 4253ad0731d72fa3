"""The two published methods: broadening by a quadratic phase, and Gaussian-shaped nulls by alternating projections."""

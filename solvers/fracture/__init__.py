"""Post-processing that all solvers share: stress intensity factors."""

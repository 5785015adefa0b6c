"""Post-processing that all solvers share: surface stresses and their peaks."""

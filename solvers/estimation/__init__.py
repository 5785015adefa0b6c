"""Error estimates, their floors, and the adaptive loop that all solvers share."""

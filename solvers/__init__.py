"""Materials, the solvers, the weight function, and their error bars. Internal."""

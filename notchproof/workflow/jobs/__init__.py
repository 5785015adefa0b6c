"""One module for each rule of the Snakefile. Each has `run(state, jobs, output)`."""

"""Plans a run, keeps its folder, and holds the entry points of the Snakefile's rules. Internal."""

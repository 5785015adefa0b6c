"""How supports share a load. Each solver brings its own displacements."""

"""What a solver sees: geometry, material, boundary conditions, notches and cracks."""

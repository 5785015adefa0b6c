"""How solvers and quantities are declared, and what a solver is asked and gives."""

"""The mesh of a plate with an elliptical crack."""

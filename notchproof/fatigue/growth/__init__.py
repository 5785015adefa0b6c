"""Fatigue crack growth: the laws, the loads, and the integrator."""

"""Pyomo model -> values and duals. Knows nothing about energy."""

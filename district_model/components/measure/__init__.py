"""Savings on a demand that the optimiser may buy."""

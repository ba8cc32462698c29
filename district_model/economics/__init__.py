"""Annuities and the terms of the ledger. Pure functions."""

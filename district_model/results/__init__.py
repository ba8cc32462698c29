"""The ledger of a solved study and the figures derived from it."""

"""Series from physics and reference data. Pure functions."""

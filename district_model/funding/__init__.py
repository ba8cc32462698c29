"""The rule of each funding scheme."""

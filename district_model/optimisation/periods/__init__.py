"""One optimisation over several periods, whose models share the sizes of what is bought."""

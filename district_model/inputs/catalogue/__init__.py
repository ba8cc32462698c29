"""Cited figures that fill the empty cells of a row with a technology. figures.csv holds them."""

"""Conditions on the whole year that a design must meet."""

from district_model.limits import types  # noqa: F401  (defining a type adds it to the sheet)

# isort: split
from district_model.limits import reserve, switching  # noqa: F401

"""Each kind of component has one folder here, and the rest of the program knows it only through `Component`.

schema.py   its columns, checks and costs. It imports no solver library, so that `check` is quick.
idle.py     when one of its cells does nothing
model.py    its solph node and its constraints
results.py  the tables, charts and warnings that it adds to a report
"""

# In the order of their sheets in the workbook.
KINDS = (
    "bus",
    "source",
    "demand",
    "export",
    "converter",
    "storage",
    "fixed_cost",
    "price_part",
    "measure",
    "aquifer",
    "feeder",
)

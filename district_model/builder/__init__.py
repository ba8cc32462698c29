"""Study -> oemof.solph model, with one file for each family of custom constraints."""

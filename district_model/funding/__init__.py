"""Funding: one module for each scheme, with its columns, its checks and its rule."""

from importlib import import_module

# The registry. Importing a module adds its scheme to the sheet, so this is also the order of the choices.
SCHEMES = (
    "premium", "grant", "kwkg", "kwkg_network", "kwkg_storage", "eeg_pv", "eeg_biomass", "eeg_standing", "wns4", "bew",
    "beg", "wpg",
)  # fmt: skip
for _module in SCHEMES:
    import_module(f"{__name__}.{_module}")

"""The layout of the networks, settled together with the price of their heat."""

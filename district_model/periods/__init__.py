"""The periods of a study: what is on offer in each, and what still stands from earlier ones."""

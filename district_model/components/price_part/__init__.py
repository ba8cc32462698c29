"""A named part of a source's bill."""

"""A heat network on a map: its columns, its route, its pipes, and the rows that it adds to the supply model."""

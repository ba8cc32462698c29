"""Files of streets, buildings and the plant -> the site of a network."""

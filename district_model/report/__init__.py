"""Results -> workbook, terminal and JSON. Computes nothing."""

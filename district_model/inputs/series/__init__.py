"""Series as publishers and spreadsheets write them -> one value for each step of a study."""

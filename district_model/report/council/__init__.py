"""The four pages for the council, with which the workbook and the web page open."""

"""Workbooks in; templates and examples out."""

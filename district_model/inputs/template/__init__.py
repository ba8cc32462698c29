"""Writes workbooks that explain themselves: new ones, and older ones brought into the form of today."""

"""Compares the results with the print, and the print with itself."""

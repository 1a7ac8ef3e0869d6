"""Lays tables and findings out as text, CSV, HTML and LaTeX."""

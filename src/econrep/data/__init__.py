"""Readers of data files, the list of sources, download and cleaning."""

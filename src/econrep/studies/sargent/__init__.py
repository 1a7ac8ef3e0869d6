"""Sargent (1978): the term structure as a restricted VAR."""

"""Chiba's thesis: LM tests in state-space models, and two applications."""

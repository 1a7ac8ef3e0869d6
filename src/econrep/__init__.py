"""Reruns four econometrics texts on real data and audits their printed numbers."""

__version__ = "1.1.0"

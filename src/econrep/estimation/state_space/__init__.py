"""The linear Gaussian state-space engine.

Every array may carry leading batch axes: one call then handles many samples or parameter values.
"""

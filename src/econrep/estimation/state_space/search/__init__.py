"""The steps of `fit`, each for a batch of samples at once, which SciPy's optimisers cannot do.

Every array here has one leading axis, over the batch's *members*.
"""

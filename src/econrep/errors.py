"""Errors whose one-line message is all that a user needs."""


class EconrepError(ValueError):
    """A fault in what the user supplied. The pipeline shows the message, not a traceback."""


class InputError(EconrepError):
    """A file or setting that cannot be used. The message names the file, place and cause."""


class EstimationError(EconrepError):
    """An estimate that is not defined for these arrays, with the reason."""

"""Both programs run on one thread, and with the memory settings of the pipeline's jobs."""

import os
import sys

from econrep.pipeline.job import ENVIRONMENT

_WANTED = {
    **ENVIRONMENT,
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}


def restart_if_needed():
    """These variables are read when a process starts."""
    if any(os.environ.get(name) != value for name, value in _WANTED.items()):
        os.execve(sys.executable, [sys.executable, *sys.argv], {**os.environ, **_WANTED})

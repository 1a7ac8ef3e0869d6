"""All programs run as the pipeline's jobs do: on one thread, and with their memory settings."""

import os
import sys
import time

from econrep.pipeline.pool import ENVIRONMENT


def restart_if_needed():
    """These variables are read when a process starts."""
    if any(os.environ.get(name) != value for name, value in ENVIRONMENT.items()):
        os.execve(sys.executable, [sys.executable, *sys.argv], {**os.environ, **ENVIRONMENT})


def timed(function, *arguments, **options):
    """The result, and the processor's seconds, which other work on the machine disturbs least."""
    started = time.process_time()
    return function(*arguments, **options), time.process_time() - started

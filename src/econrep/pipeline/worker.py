"""A process that runs one job after another, so that each library is imported once for all.

It reads pickled jobs from its standard input, and answers on its standard output. Its arguments
are further folders to import from.
"""

import gc
import os
import pickle
import signal
import sys
import textwrap
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO

from econrep.errors import EconrepError, InputError
from econrep.files import replacing
from econrep.own.mistakes import in_own_code
from econrep.pipeline.job import Job

#: Objects made between two searches for garbage. At Python's 700 those take 5% of a table's time.
NEW_OBJECTS = 50_000


def _load(value: Any) -> Any:
    """A job becomes its result, or its file if that is no pickle; a list of results, a dict."""
    if isinstance(value, Job):
        path = Path(value.outputs[0])
        return pickle.loads(path.read_bytes()) if path.suffix == ".pkl" else path
    if not isinstance(value, list):
        return value
    if value and all(isinstance(job, Job) and job.outputs[0].endswith(".pkl") for job in value):
        return {job.key: _load(job) for job in value}
    return [_load(item) for item in value]


def _save(result: Any, path: Path) -> None:
    content = pickle.dumps(result) if path.suffix == ".pkl" else result
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(
                content.encode(errors="replace") if isinstance(content, str) else content
            )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _run(job: Job) -> str:
    """What went wrong, if anything."""
    module, name = job.function.split(":")
    try:
        loaded = {key: _load(value) for key, value in job.arguments.items()}
        result = getattr(import_module(module), name)(**loaded)
        results = result if len(job.outputs) > 1 else [result]
        for value, output in zip(results, job.outputs, strict=True):
            _save(value, Path(output))
    except (Exception, SystemExit) as error:
        cause = in_own_code(error)
        if not (cause or isinstance(error, EconrepError | OSError)):
            return traceback.format_exc()
        print(textwrap.indent(traceback.format_exc(), "# ", lambda line: True), end="")
        return f"Error: {job.key}: {' '.join((cause or str(error)).splitlines())}"
    return ""


def run(job: Job, log: str) -> bool:
    """Add to the log. Lines that start with # are for it alone; the others show on failure."""
    started = time.perf_counter()
    try:
        with (
            Path(log).open("a", encoding="utf-8", errors="replace") as lines,
            redirect_stdout(lines),
            redirect_stderr(lines),
        ):
            print(f"# {job.function}({', '.join(job.arguments)}) {job.settings or ''}")
            failure = _run(job)
            print(failure or f"# done in {time.perf_counter() - started:.2f} s")
    except OSError as error:
        print(f"Error: {log}: cannot be written: {error.strerror}", file=sys.stderr)
        return False
    return not failure


def hold_interrupts(hold: bool) -> None:
    """Make Ctrl-C wait, or stop doing so. Windows has no way to."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, [signal.SIGINT])


def _listen(requests: BinaryIO, jobs: "SimpleQueue[tuple[Job, str]]") -> None:
    """Pass on the jobs, and end the process at once when the run is gone, even in mid-job."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    gc.set_threshold(NEW_OBJECTS)
    sys.path += sys.argv[1:]
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    # What a job reads or a compiled library prints must not pass for a request or an answer.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    waiting: "SimpleQueue[tuple[Job, str]]" = SimpleQueue()
    Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        hold_interrupts(False)
        while True:
            pickle.dump(run(*waiting.get()), answers)
    os._exit(0)

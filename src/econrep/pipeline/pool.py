"""Hands Snakemake's jobs to warm workers, and starts another only when all are busy."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from econrep.catalogue import PACKAGE
from econrep.pipeline.job import Job

ENVIRONMENT = {
    # glibc then keeps freed memory. Fetching it anew for each array costs a fifth of the time.
    **dict.fromkeys(("MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"), str(2**29)),
    # A job has one core, and its result must not depend on the number of threads.
    **dict.fromkeys(
        ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        "1",
    ),
}
_idle: list["subprocess.Popen[str]"] = []


def _start() -> "subprocess.Popen[str]":
    path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "econrep.pipeline.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, **ENVIRONMENT, "PYTHONPATH": path},
    )


def _as_json(value: Job | Path) -> dict[str, str]:
    path = value.outputs[0] if isinstance(value, Job) else str(value)
    return {"result" if isinstance(value, Job) and path.endswith(".pkl") else "file": path}


def run_in_worker(job: Job, log: str) -> bool:
    """Whether the job succeeded; if not, the log says why. A worker ends when this process does."""
    try:
        worker = _idle.pop()
    except IndexError:
        worker = _start()
    assert worker.stdin and worker.stdout
    request = {"function": job.function, "arguments": job.arguments, "outputs": job.outputs}
    with suppress(OSError):
        print(json.dumps({**request, "log": log}, default=_as_json), file=worker.stdin, flush=True)
        if answer := worker.stdout.readline():
            _idle.append(worker)
            return json.loads(answer)
    cause = f"Error: {job.name}: its process ended with status {worker.wait()}; is memory short?"
    Path(log).write_text(cause if worker.returncode else "Interrupted.", encoding="utf-8")
    return False

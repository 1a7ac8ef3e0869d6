"""Runs Snakemake in a fork for each line of input, which saves two seconds of imports each time.

A line is JSON: the folder, the arguments, the environment, any limit on a file's size, and a file
for the output. The answer is the exit status. Nothing of econrep is loaded here, so each run
imports its own copy. A run's first worker is a fork too, and Snakemake's rate limiter sleeps.
`Project.start` gives a run as a user has it, in which every process starts anew.
"""

import atexit
import gc
import json
import os
import resource
import runpy
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

from snakemake.cli import get_argument_parser, main

WORKER = "econrep.pipeline.worker"
LIBRARIES = (
    "grimp jinja2 jsonschema latex2mathml.converter pandas scipy.linalg scipy.optimize "
    "scipy.special smart_open tqdm"
)


class ForkedWorker:
    """Stands for the worker's `Popen`. It forks before Snakemake has threads, and then waits."""

    def __init__(self):
        (requests, to_worker), (from_worker, answers) = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            os.close(to_worker)
            os.dup2(requests, 0)
            os.dup2(answers, 1)
            self._serve()
        os.close(requests)
        os.close(answers)
        self.stdin, self.stdout = os.fdopen(to_worker, "wb"), os.fdopen(from_worker, "rb")
        self._popen, subprocess.Popen = subprocess.Popen, self._start

    def _start(self, command, *arguments, **options):
        if WORKER not in command:
            return self._popen(command, *arguments, **options)
        subprocess.Popen = self._popen
        folders = command[command.index(WORKER) + 1 :]
        request = [str(Path.cwd()), list(map(str, folders)), options["env"]]
        self.stdin.write(json.dumps(request).encode() + b"\n")
        return self

    def _serve(self):
        with os.fdopen(0, "rb", buffering=0, closefd=False) as requests:
            if not (line := requests.readline()):  # The run needed no worker.
                os._exit(0)
        folder, sys.argv[1:], environment = json.loads(line)
        os.chdir(folder)
        os.environ.update(environment)
        sys.path[:0] = environment["PYTHONPATH"].split(os.pathsep)
        runpy.run_module(WORKER, run_name="__main__")

    def wait(self):
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


class DaemonTimer(threading.Timer):
    """The rate limiter's timers would keep a finished run alive for their whole timespan."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.daemon = True


def leave():
    """Spares a fork the freeing of every object, which would first copy all their memory."""
    if status:
        sys.stdout.flush()
        os._exit(*status)


status = []
atexit.register(leave)
for library in LIBRARIES.split():
    import_module(library)
threading.Timer = DaemonTimer
get_argument_parser()  # It loads the plugins.
gc.freeze()  # Else each fork copies and searches all of that.

for line in sys.stdin:
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    folder, sys.argv[1:], environment, largest_file, output = json.loads(line)
    sys.argv += ["--max-jobs-per-timespan", "10000/1h"]
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), 1)
    os.dup2(1, 2)
    ForkedWorker()
    try:
        main()
    except SystemExit as ending:
        status.append(bool(ending.code))
        raise

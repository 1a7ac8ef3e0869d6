"""What the terminal shows of a run: progress, errors in one line, and a closing message."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tqdm import tqdm

_FORMAT = "{n_fmt} of {total_fmt} jobs, {elapsed} so far, about {remaining} left"
#: Seconds between lines of progress when they go to a file
_INTERVAL = 15
_PRELUDE = ("Assuming unrestricted", "Building DAG")
#: Snakemake's own accounts of a job that failed
_ECHOES = (
    "RuleException",
    "Exiting because a job",
    "At least one job did not",
    "WorkflowError:\nAt least one",
    "Shutting down",
    "Waiting at most",
)


class Progress(logging.Filter):
    """Stands in front of Snakemake's terminal output. Its log in .snakemake/log stays complete."""

    def __init__(self, when_up_to_date: Callable[[], None], executing: Callable[[], bool]):
        super().__init__()
        self._when_up_to_date, self._executing = when_up_to_date, executing
        self._bar: tqdm[Any] | None = None
        self._started = self._printed = time.monotonic()
        self._errors: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        event, message = str(getattr(record, "event", "")), str(record.msg)
        if not self._executing():  # As under --unlock or --report, whose words are all there is.
            return not message.startswith(_PRELUDE)
        if event == "progress":
            self._advance(vars(record)["done"], vars(record)["total"])
        elif event == "job_error":
            return not self.explain(vars(record)["log"])
        elif event == "group_error":
            logs = [log for job in vars(record)["job_error_info"] for log in job["log"]]
            return not self.explain(logs)
        elif message.startswith("Nothing to be done"):
            print("Nothing to be done: the results are up to date.\n", file=sys.stderr)
            self._when_up_to_date()
        elif record.levelno >= logging.WARNING:
            return not message.lstrip().startswith(_ECHOES)
        return "SLURM jobid" in message

    def _advance(self, done: int, total: int) -> None:
        now = time.monotonic()
        if sys.stderr.isatty():
            if self._bar is None:
                self._bar = tqdm(
                    total=total, bar_format="|{bar:30}| " + _FORMAT, smoothing=0, leave=False
                )
            self._bar.update(done - self._bar.n)
        elif now - self._printed > _INTERVAL:
            self._printed = now
            print(
                tqdm.format_meter(done, total, now - self._started, bar_format=_FORMAT),
                file=sys.stderr,
            )

    def explain(self, logs: list[str]) -> bool:
        """Show what the failed job wrote, and say whether there was anything."""
        lines = [
            line
            for log in map(Path, logs)
            if log.is_file()
            for line in log.read_text(errors="replace").splitlines()
        ]
        text = "\n".join(line for line in lines if not line.startswith("#"))
        cause = text.split(": ", 2)[-1]  # Several tables often fail for one cause.
        if text and cause not in self._errors:
            self._errors.add(cause)
            tqdm.write(text, file=sys.stderr)
        return bool(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

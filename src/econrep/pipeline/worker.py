"""A process that runs one job after another, so that each library is imported once for all.

It reads a job from each line of its standard input, and answers with a line on its standard output.
"""

import json
import os
import pickle
import sys
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from econrep.errors import EconrepError, InputError
from econrep.files import replacing


def _load(value: Any) -> Any:
    """A result is loaded, and a list of them becomes a dictionary by name. A file is a path."""
    if isinstance(value, list):
        results = [item for item in value if isinstance(item, dict) and "result" in item]
        if results:
            return {Path(item["result"]).stem: _load(item) for item in results}
        return [_load(item) for item in value]
    if not isinstance(value, dict):
        return value
    return (
        Path(value["file"]) if "file" in value else pickle.loads(Path(value["result"]).read_bytes())
    )


def _save(result: Any, path: Path) -> None:
    content = pickle.dumps(result) if path.suffix == ".pkl" else result
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(
                content.encode(errors="replace") if isinstance(content, str) else content
            )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _run(function: str, arguments: dict[str, Any], outputs: list[str]) -> str:
    module, name = function.split(":")
    try:
        loaded = {key: _load(value) for key, value in arguments.items()}
        result = getattr(import_module(module), name)(**loaded)
        for value, output in zip(result if len(outputs) > 1 else [result], outputs, strict=True):
            _save(value, Path(output))
    except (EconrepError, OSError) as error:
        return f"Error: {Path(outputs[0]).stem}: {' '.join(str(error).splitlines())}"
    except Exception:
        return traceback.format_exc()
    return ""


def run(function: str, arguments: dict[str, Any], outputs: list[str], log: str) -> bool:
    """Lines of the log that start with # are for the log alone; the others are shown on failure."""
    started = time.perf_counter()
    try:
        with (
            Path(log).open("w", encoding="utf-8", errors="replace") as lines,
            redirect_stdout(lines),
            redirect_stderr(lines),
        ):
            print(f"# {function} {json.dumps(arguments)}")
            failure = _run(function, arguments, outputs)
            print(failure or f"# done in {time.perf_counter() - started:.2f} s")
    except OSError as error:
        print(f"Error: {log}: cannot be written: {error.strerror}", file=sys.stderr)
        return False
    return not failure


if __name__ == "__main__":
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # What a compiled library prints must not pass for an answer.
    with suppress(KeyboardInterrupt, BrokenPipeError):
        for request in sys.stdin:
            print(json.dumps(run(**json.loads(request))), file=answers, flush=True)

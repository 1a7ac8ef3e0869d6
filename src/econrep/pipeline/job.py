"""The one way to run a job: load its inputs, call a function, save what it returns.

    python -m econrep.pipeline.job MODULE:FUNCTION SETTINGS INPUTS [OUTPUT ...]

SETTINGS and INPUTS are JSON objects of keyword arguments. A pickle is loaded, a list of pickles
becomes a dictionary by file name, and any other input is passed as a path.
"""

import json
import pickle
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

from econrep.errors import EconrepError, InputError
from econrep.files import replacing

#: glibc then keeps freed memory. Fetching it again for each large array costs a fifth of the time.
ENVIRONMENT = dict.fromkeys(("MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_"), str(2**29))


def _load(value: str | list[str]) -> Any:
    if isinstance(value, list):
        if value and value[0].endswith(".pkl"):
            return {Path(name).stem: _load(name) for name in value}
        return [Path(name) for name in value]
    if not value.endswith(".pkl"):
        return Path(value)
    try:
        return pickle.loads(Path(value).read_bytes())
    except (pickle.UnpicklingError, EOFError):
        raise InputError(
            f"{value}: this cached result is damaged; delete it and run again"
        ) from None


def _save(result: Any, path: Path) -> None:
    content = pickle.dumps(result) if path.suffix == ".pkl" else result
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(
                content.encode(errors="replace") if isinstance(content, str) else content
            )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def main(target: str, settings: str, inputs: str, *outputs: str) -> int:
    """Lines that start with # are for the log alone; the others are shown if the job fails."""
    started = time.perf_counter()
    print(f"# {target} {settings}", file=sys.stderr)
    module, name = target.split(":")
    try:
        arguments = {key: _load(value) for key, value in json.loads(inputs).items()}
        result = getattr(import_module(module), name)(**arguments, **json.loads(settings))
        for value, output in zip(result if len(outputs) > 1 else [result], outputs, strict=False):
            _save(value, Path(output))
    except (EconrepError, OSError) as error:
        where = f"{Path(outputs[0]).stem}: " if outputs else ""
        print(f"Error: {where}{' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    print(f"# done in {time.perf_counter() - started:.1f} s", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

"""The source files that a module really depends on, so that an edit reruns what it touches."""

import re
from functools import cache
from pathlib import Path

from econrep.catalogue import PACKAGE

# Parsing every file would add half a second to each start. Relative imports are banned by ruff.
_IMPORT = re.compile(r"^ *(?:from|import) (econrep[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def _file(module: str) -> Path | None:
    base = PACKAGE.parent.joinpath(*module.split("."))
    return next(
        (path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None
    )


@cache
def _imported(path: Path) -> list[str]:
    """Every name that could be a module of ours, imported anywhere in the file."""
    found = []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        found += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return found


def source_files(*modules: str) -> list[str]:
    """The packages' `__init__` files hold no code, and count only where imported by name."""
    found: set[Path] = set()
    seen, waiting = set(), list(modules)
    while waiting:
        module = waiting.pop()
        if module not in seen and (path := _file(module)):
            found.add(path)
            waiting += _imported(path)
        seen.add(module)
    return sorted(map(str, found))

"""The source files that a module really depends on, so that an edit reruns what it touches."""

import ast
from functools import cache
from pathlib import Path

from econrep.catalogue import PACKAGE


def _file(module: str) -> Path | None:
    base = PACKAGE.parent.joinpath(*module.split("."))
    return next(
        (path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None
    )


@cache
def _imported(path: Path) -> list[str]:
    """Every name that could be a module of ours, imported anywhere in the file."""
    names = []
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return [name for name in names if name.partition(".")[0] == PACKAGE.name]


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

"""What a run depends on besides its code: library versions, settings and the data's hashes."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from econrep import __version__
from econrep.data.raw import check_size
from econrep.files import replacing

_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "jinja2", "snakemake")


@cache
def versions() -> dict[str, str]:
    return {
        "econrep": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


def fingerprint(path: Path) -> str:
    try:
        check_size(path.stat().st_size, path)
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (OSError, ValueError):
        return "unreadable"  # The job that reads it will say why.


def write_record(
    target: Path, config: Mapping[str, object], bundled: Iterable[Path], external: Iterable[Path]
) -> None:
    record = {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "platform": platform.platform(),
        "versions": versions(),
        "config": dict(config),
        "sha256": {
            "bundled": {path.name: fingerprint(path) for path in sorted(bundled)},
            "external": {path.name: fingerprint(path) for path in sorted(external)},
        },
    }
    with replacing(target) as scratch:
        scratch.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")

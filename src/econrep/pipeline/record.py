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
from econrep.catalogue import ROOT
from econrep.files import replacing

_LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "jinja2",
    "snakemake",
    "latex2mathml",
    "openpyxl",
    "pyyaml",
)


@cache
def versions() -> dict[str, str]:
    return {
        "econrep": __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in _LIBRARIES},
    }


def fingerprint(path: Path) -> str:
    try:
        with path.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError:
        return "unreadable"  # The job that reads it will say why.


def describe_run(config: Mapping[str, object], external: Iterable[Path]) -> None:
    bundled = (ROOT / "data/bundled").glob("*.csv")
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
    with replacing(Path("results/run.json")) as scratch:
        scratch.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")

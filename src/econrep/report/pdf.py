"""Compile the report."""

import os
import subprocess
import tempfile
from pathlib import Path

from econrep.errors import InputError


def compile_pdf(tex: Path) -> bytes:
    """A fixed date makes equal sources give equal bytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = [
            "latexmk",
            "-norc",
            "-pdf",
            "-no-shell-escape",
            "-halt-on-error",
            "-interaction=nonstopmode",
            f"-outdir={folder}",
            tex.name,
        ]
        environment = {**os.environ, "SOURCE_DATE_EPOCH": "0", "FORCE_SOURCE_DATE": "1"}
        done = subprocess.run(
            command,
            cwd=tex.parent,
            env=environment,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if done.returncode:
            lines = (done.stdout + done.stderr).splitlines()
            cause = next(
                (line for line in lines if line.startswith("!")), lines[-1] if lines else ""
            )
            raise InputError(f"{tex}: LaTeX failed: {cause}")
        return (Path(folder) / tex.with_suffix(".pdf").name).read_bytes()

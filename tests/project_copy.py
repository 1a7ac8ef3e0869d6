"""Real Snakemake runs, on a copy of the project in a folder whose path holds a space."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from tempfile import NamedTemporaryFile

from support import ROOT

#: Counts that have no setting, by module of econrep.studies. .ci/run has the full ones.
FEWER_DRAWS = {
    "chiba/apt/sizes": "DRAWS = 20",
    "chiba/yield_curve/sizes": "_SAMPLES = 40",
    "fair/critical_values": "DRAWS = 2000",
    "fair/later": "DRAWS = 19",
    "fair/sizes": "DRAWS = 3",
    "hansen_singleton/from_print/month": "RUNNERS_UP = 2",
    "hansen_singleton/sensitivity": "DRAWS = 1",
    "hansen_singleton/sizes": "DRAWS = 40",
    "sargent/sensitivity": "DRAWS = 4",
    "sargent/sizes": "DRAWS, SPREAD_DRAWS = 60, 20",
}


def released(which):
    """What the `first` or `second` release wrote and documented."""
    return json.loads((ROOT / f"tests/compatibility/{which}_release_outputs.json").read_text())


@cache
def _warm_snakemake():
    command = [sys.executable, "-P", ROOT / "tests/warm_snakemake.py"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, text=True, **pipes)


def _warm_run(folder, arguments, environment, largest_file):
    server = _warm_snakemake()
    with NamedTemporaryFile("r", encoding="utf-8") as output:
        request = [str(folder), arguments, environment, largest_file, output.name]
        print(json.dumps(request), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        return output.read(), status


class Project:
    def __init__(self, parent, source=ROOT, without=()):
        """`without` names studies or chapters to leave out, as each run plans all that it finds."""
        self.root = parent / "a folder"
        if source is None:
            return
        for name in (
            "workflow",
            "profiles",
            "src",
            "data/bundled",
            "data/published",
            "report/templates",
            "results/reference",
        ):
            shutil.copytree(ROOT / name, self.root / name, ignore=shutil.ignore_patterns(*without))
        shutil.copy(ROOT / "Snakefile", self.root)
        for bytecode in self.root.rglob("*.pyc"):  # Else it is compiled again, as an older file.
            bytecode.touch()

    def drop_the_texts(self):
        """Planning their jobs takes longer than a small run."""
        for about in (self.root / "src/econrep/studies").rglob("about.yaml"):
            about.unlink()
        return self

    def replace_line(self, module, start, line):
        """Replace the one line of a module of econrep that has this start, after its indent."""
        path = self.root / f"src/econrep/{module}.py"
        source, count = re.subn(
            rf"(?m)^( *){re.escape(start)}.*", rf"\g<1>{line}", path.read_text()
        )
        assert count == 1, module
        path.write_text(source)

    def shorten(self):
        for module, line in FEWER_DRAWS.items():
            self.replace_line(f"studies/{module}", line[: line.index("=") + 1], line)
        return self

    def leave_results_of(self, which):
        """Files where that release put its results, none of which today's code could use."""
        release = released(which)
        names = [*release["headers"], "results/cache/audit.pkl", "results/cache/pdf_tried"]
        names += [f"report/replication.{end}" for end in ("html", "tex", "pdf")]
        names += [
            f"results/figures/{n}.{end}" for n in release["figures"] for end in ("pdf", "svg")
        ]
        for name in (*release["tables"], "term_rates", "yield_curve/text", "apt_fits"):
            names.append(f"results/cache/{name}.pkl")
            if name in release["tables"]:
                names += [f"results/tables/{name}.{end}" for end in ("csv", "tex", "html")]
        files = dict.fromkeys(names, "ceconrep.audit.result\nAudit\n.")
        if which == "second":
            record = json.dumps(dict.fromkeys(release["json"]["results/tables/hs_1.json"], "old"))
            for name in release["tables"]:
                files |= {f"results/{place}/{name}.json": record for place in ("tables", "records")}
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(text)
        return self

    def arguments(self, arguments, cores=1):
        return ["--cores", str(cores), *map(str, arguments)]

    def start(self, *arguments, cores=1, **options):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *self.arguments(arguments, cores)],
            cwd=self.root,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def run(self, *arguments, fails=False, cores=1, env=None, largest_file=None):
        """`env` adds to the environment. A write beyond `largest_file` bytes fails."""
        environment = {**os.environ, "COLUMNS": "80", **(env or {})}
        arguments = self.arguments(arguments, cores)
        output, status = _warm_run(self.root, arguments, environment, largest_file)
        assert bool(status) == fails, output
        return output

    def pending(self, *arguments, **options):
        """What a run would rebuild: the cached results, by name."""
        outputs = re.findall(
            r"^ +output: (.*)", self.run("--dry-run", *arguments, **options), re.MULTILINE
        )
        return set(re.findall(r"results/cache/(?!tables/)(\S+?)\.pkl", " ".join(outputs)))

    def rows(self, name):
        with (self.root / name).open(encoding="utf-8") as lines:
            return list(csv.DictReader(lines))

    @contextmanager
    def edited(self, name):
        path = self.root / name
        content, status = path.read_bytes(), path.stat()
        path.write_bytes(content + b"\n")
        os.utime(path, (0, 0))  # As when an older file is moved into place.
        try:
            yield
        finally:
            path.write_bytes(content)
            os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

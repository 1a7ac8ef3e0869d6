"""The `econrep` command: Snakemake with this package's workflow, in the current folder."""

import signal
import sys
from itertools import pairwise
from pathlib import Path

from econrep import __version__

USAGE = """\
usage: econrep [TARGET ...] [SNAKEMAKE FLAGS]

Reruns four econometrics texts and audits their printed numbers. Results go to results/ and
report/ in the current folder. All cores are used unless --cores says otherwise.

  econrep                      everything
  econrep list                 the ids of the tables and figures
  econrep sargent_1            one table, and only what it needs
  econrep fair                 one study: sargent, hansen_singleton, fair or chiba
  econrep audit                the verdicts, summed up by table
  econrep verify               compare this run with the recorded ones
  econrep download             fetch the authors' own data; nothing else uses the network

Flags go to Snakemake, after the targets:
  --cores N                    --config replications=200 seed=1 external=DIR
  --dry-run                    --profile slurm
  --unlock                     after a run was killed
"""


def workflow_root() -> Path:
    """Inside the package when installed from a wheel, else the checkout."""
    package = Path(__file__).resolve().parent
    return package / "share" if (package / "share").is_dir() else package.parents[1]


def _list() -> None:
    from econrep.catalogue import about_files, read_parts

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly under `econrep list | head`.
    for part in read_parts(about_files()):
        print(part.title)
        for name, title in {**part.tables, **part.figures}.items():
            print(f"  {name:24}{title}")


def main() -> None:
    arguments, root = sys.argv[1:], workflow_root()
    if "--help" in arguments or "-h" in arguments:
        print(USAGE, end="")
    elif "--version" in arguments:
        print(f"econrep {__version__}")
    elif arguments in (["list"], ["--list"]):
        _list()
    else:
        from snakemake.cli import main as snakemake  # Takes a second, which --help should not.

        for position, (flag, value) in enumerate(pairwise(arguments), 1):
            if (
                flag == "--profile"
                and not Path(value).exists()
                and (root / "profiles" / value).is_dir()
            ):
                arguments[position] = str(root / "profiles" / value)
        # A later --cores overrides this one.
        snakemake(["--cores", "all", "--snakefile", str(root / "Snakefile"), *arguments])

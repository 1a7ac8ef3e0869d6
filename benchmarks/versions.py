"""One Monte Carlo replication (T = 1000) in this checkout and in another, taking turns.

python benchmarks/versions.py OTHER_CHECKOUT [ROUNDS]

It fails if this one is more than 10% slower, or if the two disagree on the LM statistics.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from conditions import restart_if_needed

SLOWER, AGREEMENT = 1.1, 0.01
#: For each line that it reads, the milliseconds of a replication and some statistics
WORKER = """
import json, sys, time
from econrep.studies.chiba.monte_carlo.simulation import Design, replicate
for line in sys.stdin:
    started, indices = time.process_time(), range(250 * int(line), 250 * int(line) + 250)
    found = replicate(Design(), 1, indices, ["linear_dependency"])["linear_dependency"]
    print(json.dumps([4 * (time.process_time() - started), *found.statistics[:20]]), flush=True)
"""


def start(checkout):
    source = Path(checkout).resolve() / "src"
    if not (source / "econrep").is_dir():
        raise SystemExit(f"{checkout} is no checkout of econrep")
    return subprocess.Popen(
        [sys.executable, "-P", "-c", WORKER],
        env={**os.environ, "PYTHONPATH": str(source)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(worker, batch):
    print(batch, file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def main(other, rounds="60"):
    with start(Path(__file__).parents[1]) as ours, start(other) as theirs:
        answers = np.array([[ask(ours, n), ask(theirs, n)] for n in range(int(rounds) + 1)])[1:]
    own, others = answers[..., 0].mean(axis=0)
    gap = np.abs(answers[:, 0, 1:] - answers[:, 1, 1:]).max()
    print(f"this checkout: {own:.3f} ms, the other: {others:.3f} ms, ratio {own / others:.2f}")
    print(f"largest difference in LM: {gap:.1e}")
    if own > SLOWER * others or gap > AGREEMENT:
        raise SystemExit("this checkout is slower, or disagrees")


if __name__ == "__main__":
    restart_if_needed()
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    main(*sys.argv[1:])

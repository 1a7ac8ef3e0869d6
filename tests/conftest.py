import gc
import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from econrep.pipeline import pool, worker

# As for the workflow's workers: one thread each, memory that is kept, and fewer collections
os.environ.update(pool.ENVIRONMENT)
gc.set_threshold(worker.NEW_OBJECTS)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def external():
    if not os.environ.get("ECONREP_EXTERNAL"):
        pytest.skip("needs the authors' own data: set ECONREP_EXTERNAL to their folder")
    from econrep.data import grid  # NumPy must load after the setting above.

    folder = Path(os.environ["ECONREP_EXTERNAL"]).resolve()
    # Liu and Wu's workbook takes seconds to unpack, so that is done once.
    read, remembered = grid._sheets, cache(grid._sheets)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grid, "_sheets", lambda at: (remembered if at.parent == folder else read)(at))
        yield folder


def pytest_collection_finish():
    gc.freeze()


def pytest_collection_modifyitems(items):
    """The real runs take longest, so they start first, and short files even out the workers."""
    items.sort(
        key=lambda item: (
            item.path.name not in ("test_full_run.py", "test_users_folder.py"),
            item.path.parent.name != "workflow",
            item.path.parent.name not in ("own", "studies"),
        )
    )

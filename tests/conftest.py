import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# The tests run in parallel, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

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
    return Path(os.environ["ECONREP_EXTERNAL"]).resolve()


def pytest_collection_modifyitems(items):
    """The full runs take longest, so they start first."""
    items.sort(key=lambda item: item.path.name not in ("test_full_run.py", "test_users_folder.py"))

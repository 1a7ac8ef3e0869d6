"""Code written from the first release's manual must keep working. Never edit that page."""

import doctest
from pathlib import Path


def test_the_first_releases_examples_run_unchanged():
    page = Path(__file__).with_name("first_release_library.md")
    assert doctest.testfile(str(page), module_relative=False) == (0, 44)

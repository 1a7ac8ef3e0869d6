"""The targets and settings that releases 1.0 and 1.1 documented.

tests/workflow/test_full_run.py checks their files and columns, in a run that starts from a results
folder of 1.1. test_users_folder.py starts from one of 1.0.
"""

import yaml
from project_copy import Project, released
from support import ROOT

from econrep.pipeline.settings import validated

SCHEMA = ROOT / "workflow/config.schema.yaml"


def test_every_target_is_still_a_rule(tmp_path):
    listed = Project(tmp_path).run("--list-target-rules")
    rules = {line.partition(" ")[0] for line in listed.splitlines()}
    for release in map(released, ("first", "second")):
        assert not {*release.get("targets", []), *release["tables"], *release["figures"]} - rules


def test_every_setting_keeps_its_default_and_the_released_config_file_is_valid():
    settings = released("second")["settings"]
    defaults = validated(yaml.safe_load((ROOT / "workflow/config.yaml").read_bytes()), SCHEMA)
    assert {key: defaults[key] for key in settings} == settings
    assert validated(settings, SCHEMA).items() >= settings.items()

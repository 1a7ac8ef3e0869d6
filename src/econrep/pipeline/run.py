"""One run of the workflow: all that the Snakemake rules call."""

import atexit
import logging
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

import yaml
from snakemake.exceptions import WorkflowError

from econrep.catalogue import ROOT
from econrep.data.unused import unused_files
from econrep.errors import EconrepError, InputError
from econrep.files import show
from econrep.pipeline import command, messages
from econrep.pipeline.freshness import Freshness, prune_cache
from econrep.pipeline.imports import Sources
from econrep.pipeline.job import Job, lineage
from econrep.pipeline.plan import GENERAL_TARGETS, Plan
from econrep.pipeline.pool import run_in_worker
from econrep.pipeline.progress import Progress
from econrep.pipeline.record import describe_run
from econrep.pipeline.settings import check_external, validated
from econrep.pipeline.task import Task

DOWNLOADED, PDF_TRIED = "results/cache/downloaded", "results/cache/pdf_tried"
_LOGS = [f"results/logs/{name}.log" for name in ("download", "verify", "archive")]


@contextmanager
def _exit_on_mistake() -> Iterator[None]:
    """A user's mistake ends the run with one line, not a traceback."""
    try:
        yield
    except (EconrepError, OSError) as error:
        sys.exit(f"Error: {error}")


def _collective(task: Task) -> str:
    """The target that gathers it with others: its study, `audit` or `report`."""
    return task.study or {"typeset": "report"}.get(task.stage, task.stage)


class Run:
    """Plans the tasks, tells Snakemake which are stale, runs them, and reports to the user.

    `is_main` is false where another workflow includes ours or uses it as a module. The terminal,
    the targets and any unknown keys of `config` are then that workflow's.
    """

    def __init__(self, config: dict[str, Any], logger: logging.Logger, is_main: bool):
        flags = command.parsed(sys.argv[1:])
        command.restart_bundle(flags)
        self._flags = flags if is_main else command.parsed([])
        self.lists_rules = bool(flags.list_rules or flags.list_target_rules)
        self._on_cluster = bool(flags.profile or flags.executor or flags.target_jobs)
        self._reaches_audit = is_main and bool({*(flags.targets or ["all"])} & {*GENERAL_TARGETS})
        with _exit_on_mistake():
            if not os.access(".", os.W_OK):
                raise InputError(f"{Path.cwd()}: cannot be written; name another with --directory")
            defaults = yaml.safe_load((ROOT / "workflow/config.yaml").read_bytes())
            schema = ROOT / "workflow/config.schema.yaml"
            settings = validated(defaults | config, schema, shared=not is_main)
            config.update(settings)
            self._make_plan(settings)
            if not flags.target_jobs:  # Else Snakemake started this process for jobs it chose.
                if not any(target.endswith("download") for target in flags.targets):
                    check_external(self.plan.external)
                self._set_triggers()
        hint = messages.no_such_target(self._flags.targets, self.plan)
        self._progress = Progress([*self._tasks, *_LOGS], hint)
        in_full = flags.dryrun or flags.verbose or flags.printshellcmds or flags.debug_dag
        if is_main and not (in_full or flags.executor == "dryrun" or flags.target_jobs):
            self._take_terminal(logger)

    def _take_terminal(self, logger: logging.Logger) -> None:
        atexit.register(self._at_exit, Path.cwd())
        for handler in logger.handlers:
            if not isinstance(handler, logging.FileHandler):  # .snakemake/log stays complete.
                handler.filters.insert(0, self._progress)  # It must see what --quiet hides.

    def _make_plan(self, settings: Mapping[str, Any]) -> None:
        self.plan = Plan(settings)
        self._freshness = Freshness(Sources(self.plan.import_roots))
        by_name: dict[tuple[str, str], list[Job]] = {}
        for job in self.plan.jobs.values():
            by_name.setdefault((job.rule, job.name), []).append(job)
        self._tasks = {task.log: task for task in map(Task, by_name.values())}
        simulations = [job for job in self.plan.jobs.values() if job.stage == "simulate"]
        self._simulation_inputs = set(lineage(*simulations))

    def _set_triggers(self) -> None:
        """Mark the stale tasks, and apply -f, -R and --omit-from on a study to all of its rules."""
        flags = self._flags
        forced = {*(flags.forcerun or []), *(flags.targets if flags.force else [])}
        for task in self._tasks.values():
            if task.stage == "typeset":
                task.outputs.append(PDF_TRIED)
            # What changes a table's estimates also changes its files, and is the cause to name.
            changes = [self._freshness.changes(job) for job in task.jobs]
            causes = changes[0] or changes[-1]
            task.set_causes(["forced"] if _collective(task) in forced else causes)
            task.triggers += self.omitted(_collective(task))
            if task.stage == "clean" and "download" in flags.targets:
                task.triggers.append(DOWNLOADED)

    def tasks(self, *stages: str) -> list[Task]:
        return [task for task in self._tasks.values() if task.stage in stages]

    @property
    def studies(self) -> list[str]:
        """All that have a target, whether or not `all` builds them."""
        return list(dict.fromkeys(task.study for task in self._tasks.values() if task.study))

    @property
    def descriptions(self) -> dict[str, str]:
        """Of the rules that come from declarations."""
        studies = {study: f"Every table and figure of the study {study}" for study in self.studies}
        return studies | {task.rule: task.description for task in self._tasks.values()}

    def simulations(self) -> dict[str, dict[str, Task]]:
        """Each simulation's tasks by their wildcard, under the folder of their files."""
        found: dict[str, dict[str, Task]] = {}
        for task in self.tasks("simulate"):
            folder, _, key = task.name.rpartition("/")
            found.setdefault(folder, {})[key] = task
        return found

    def files_of(self, *targets: str) -> list[str]:
        return [name for t in targets for job in self.plan.targets[t] for name in job.outputs]

    def omitted(self, target: str) -> list[str]:
        """A file that a target named by --omit-from makes, and all its rules then wait for."""
        return [f"results/cache/omitted/{target}"] if target in self._flags.omit_from else []

    def group(self, task: Task) -> str | None:
        """Its bundle on a cluster."""
        before, simulations, after = command.GROUPS
        if not self._on_cluster:
            return None
        if task.stage == "simulate":
            return simulations
        return before if task.jobs[0] in self._simulation_inputs else after

    def minutes(self, task: Task) -> int:
        """The time to ask of a cluster, which adds up whole minutes for a bundle.

        Most tasks take a second, so in a run that reaches the audit the tables ask for none.
        """
        if task.stage in ("audit", "report"):
            return 3
        brief = task.stage == "clean" or task.rule in self.plan.targets
        return 0 if brief and self._reaches_audit else 1

    def _succeeds(self, log: str) -> bool:
        task = self._tasks[log]
        Path(log).write_bytes(b"")
        for job in task.jobs:
            ingredients = self._freshness.ingredients(job)
            if not run_in_worker(job, log, self.plan.import_roots):
                return False
            self._freshness.write_record(job, ingredients)
        task.note_cause()
        return True

    def execute(self, log: str) -> None:
        """Run the task that has this log."""
        if not self._succeeds(log):
            self._progress.explain([log])
            raise WorkflowError(f"see {log}")

    def attempt(self, log: str) -> None:
        """Run a task that may fail without ending the run. Its older output is removed first."""
        output = Path(self._tasks[log].outputs[0])
        try:
            output.unlink(missing_ok=True)
        except OSError as error:  # Windows keeps a file that a viewer has open.
            show(f"{output}: cannot be replaced: {error.strerror}; close it and run again")
        else:
            if not self._succeeds(log):
                self._progress.explain([log])

    @contextmanager
    def _logged(self, log: str) -> Iterator[None]:
        """Log the errors of work that is done in this process, as it speaks to the user."""
        Path(log).write_bytes(b"")
        try:
            yield
        except (EconrepError, OSError) as error:
            Path(log).write_text(f"Error: {error}\n", encoding="utf-8")
            self._progress.explain([log])
            raise WorkflowError(f"see {log}") from None

    def download(self, log: str) -> None:
        from econrep.data.download import download

        with self._logged(log):
            download(str(self.plan.external), latest=self.plan.config["latest"])
            self._make_plan(self.plan.config)
            describe_run(self.plan.config, self.plan.external_files)

    def verify(self, log: str) -> None:
        from econrep.audit.verify import verify

        with self._logged(log):
            verify(Path("results"), ROOT / "results/reference")

    def archive(self, log: str) -> None:
        from econrep.pipeline.archive import write_archive

        with self._logged(log):
            print(f"Archive: {write_archive(self.plan)}")

    def start(self) -> None:
        with _exit_on_mistake():
            describe_run(self.plan.config, self.plan.external_files)

    def fail(self) -> None:
        """Name the external files that were passed over, as one may be the cause."""
        self._progress.close()
        for sentence in unused_files(self.plan.external):
            show(sentence)

    def finish(self) -> None:
        self._progress.close()
        with _exit_on_mistake():
            prune_cache({name for job in self.plan.jobs.values() for name in job.outputs})
        for message in messages.closing(self._flags, self.plan, self._freshness):
            show(message)

    def _at_exit(self, folder: Path) -> None:
        """Give the closing messages if there was no job, for Snakemake then calls no handler."""
        self._progress.release()
        interrupted = hasattr(sys, "last_value")
        with chdir(folder):
            if self._progress.had_nothing_to_do and not interrupted:
                print("Nothing to be done: the results are up to date.\n", file=sys.stderr)
                self.finish()
            elif self._flags.report:  # It takes the files as they are.
                for message in messages.outdated(self._flags, self.plan, self._freshness):
                    show(message)

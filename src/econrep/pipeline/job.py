"""One job: a function, its arguments, and the files that its return values become."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, eq=False)
class Job:
    #: The Snakemake rule that runs it, and the rule's wildcard
    rule: str
    name: str
    #: `module:function`
    function: str
    outputs: tuple[str, ...]
    #: Another job stands for its result, and a `Path` for itself. Both may come in lists.
    arguments: Mapping[str, Any] = field(default_factory=dict)
    #: The settings among its arguments, by their keys in the configuration
    settings: Mapping[str, Any] = field(default_factory=dict)
    #: Files that it reads, and modules that it imports by name, besides its arguments
    also_reads: tuple[Path, ...] = ()
    also_imports: tuple[str, ...] = ()

    @property
    def record(self) -> Path:
        """Where it says what made its outputs. A table's record lies beside the table."""
        folder = "tables" if self.rule == "tabulate" else "records"
        return Path(f"results/{folder}/{self.name}.json")

    def _values(self) -> Iterator[Any]:
        for value in self.arguments.values():
            yield from value if isinstance(value, list) else [value]

    @property
    def upstream(self) -> list["Job"]:
        return [value for value in self._values() if isinstance(value, Job)]

    @property
    def files(self) -> list[Path]:
        return [*(value for value in self._values() if isinstance(value, Path)), *self.also_reads]

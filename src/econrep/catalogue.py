"""What there is to build: each part of a study describes itself in an about.yaml."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import yaml

PACKAGE = Path(__file__).parent


@dataclass(frozen=True)
class Part:
    """A text, or a chapter of one. Its prose may hold `$...$` mathematics."""

    #: The package that holds its `checks` and `claims`
    package: str
    order: int
    #: The target that builds it, and the text's short name
    study: str
    text: str
    title: str
    citation: str
    question: str
    #: Paragraphs, and equations between `$$`
    model: list[str]
    data: str
    #: Titles by id
    tables: dict[str, str]
    figures: dict[str, str]
    #: What a reader must know first
    alert: str = ""

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]


def about_files() -> list[Path]:
    return sorted((PACKAGE / "studies").rglob("about.yaml"))


def read_parts(paths: Iterable[Path]) -> list[Part]:
    parts = (
        Part(
            ".".join(path.resolve().parent.relative_to(PACKAGE.resolve().parent).parts),
            **yaml.safe_load(path.read_text(encoding="utf-8")),
        )
        for path in paths
    )
    return sorted(parts, key=lambda part: part.order)

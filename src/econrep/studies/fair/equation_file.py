"""The reader for files of equations. docs/equations.md describes the format."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import yaml

from econrep.data.raw import read_lines
from econrep.errors import InputError
from econrep.studies.fair.terms import Term

Span = tuple[Term, Term]
_MAX_LINES, _MAX_ORDER = 5000, 12


@dataclass(frozen=True)
class Addition:
    """A test of the terms `add` in the equation without the terms `drop`."""

    add: list[Term]
    drop: list[Term]
    first_stage: list[Term]
    sample: Span | None


@dataclass(frozen=True)
class Specification:
    name: str
    title: str
    place: str
    left: Term
    regressors: list[Term]
    first_stage: list[Term]
    ar_order: int
    sample: Span
    #: None for one more lag of the left side and of each regressor
    lags: list[Term] | None
    rho: int
    leads: list[Term]
    additions: dict[str, Addition]
    breaks: list[Term]
    #: None for the middle half of the sample
    windows: list[Span] | None

    def terms(self) -> list[Term]:
        added = (term for a in self.additions.values() for term in (*a.add, *a.first_stage))
        return [
            self.left,
            *self.regressors,
            *self.first_stage,
            *(self.lags or ()),
            *self.leads,
            *added,
        ]


@dataclass(frozen=True)
class EquationFile:
    variables: dict[str, Term]
    equations: list[Specification]

    def columns(self) -> dict[str, Term]:
        """The names that must come from the data, and a term that uses each."""
        needed: dict[str, Term] = {}
        defined = set()
        for name, term in self.variables.items():
            needed |= {used: term for used in term.names() if used not in defined}
            defined.add(name.upper())
        terms = (term for equation in self.equations for term in equation.terms())
        return needed | {
            used: term for term in terms for used in term.names() if used not in defined
        }


class _Reader:
    """Typed access to YAML's nodes, which unlike its values know their lines and stay text."""

    def __init__(self, path: Path):
        self.path = path

    def place(self, node: yaml.Node) -> str:
        return f"{self.path}, line {node.start_mark.line + 1}"

    def term(self, node: yaml.Node) -> Term:
        if not isinstance(node, yaml.ScalarNode) or not node.value.strip():
            raise InputError(f"{self.place(node)}: expected one name, formula or date")
        return Term(" ".join(node.value.split()), self.place(node))

    def items(self, node: yaml.Node | None) -> list[yaml.Node]:
        if node is not None and not isinstance(node, yaml.SequenceNode):
            raise InputError(f"{self.place(node)}: expected a list, such as [a, b]")
        return [] if node is None else node.value

    def terms(self, node: yaml.Node | None, *, required: bool = False) -> list[Term]:
        if node is not None and required and not self.items(node):
            raise InputError(f"{self.place(node)}: the list is empty")
        return [self.term(item) for item in self.items(node)]

    def span(self, node: yaml.Node) -> Span:
        dates = self.terms(node)
        if len(dates) != 2:
            raise InputError(
                f"{self.place(node)}: expected a first and a last date, such as [1954Q1, 1993Q2]"
            )
        return dates[0], dates[1]

    def order(self, node: yaml.Node | None, default: int) -> int:
        if node is None:
            return default
        if (term := self.term(node)).text not in map(str, range(_MAX_ORDER + 1)):
            raise term.error(f"expected a whole number from 0 to {_MAX_ORDER}")
        return int(term.text)

    def entries(
        self, node: yaml.Node | None, required: Collection[str] = (), optional: Collection[str] = ()
    ) -> dict[str, yaml.Node]:
        """A mapping's entries; any keys are allowed if none are listed."""
        if node is None:
            return {}
        if not isinstance(node, yaml.MappingNode):
            raise InputError(f"{self.place(node)}: expected lines of the form key: value")
        found, allowed = {}, [*required, *optional]
        for key_node, value in node.value:
            key = self.term(key_node)
            if key.text in found:
                raise key.error("this key has appeared before")
            if allowed and key.text not in allowed:
                raise key.error(f"unknown key; the keys here are {', '.join(allowed)}")
            found[key.text] = value
        for name in required:
            if name not in found:
                raise InputError(f"{self.place(node)}: the key {name!r} is missing")
        return found

    def addition(self, node: yaml.Node) -> Addition:
        entries = self.entries(node, ["add"], ["drop", "first_stage", "sample"])
        return Addition(
            self.terms(entries["add"], required=True),
            self.terms(entries.get("drop")),
            self.terms(entries.get("first_stage", entries["add"])),
            self.span(entries["sample"]) if "sample" in entries else None,
        )

    def equation(self, name: str, node: yaml.Node) -> Specification:
        entries = self.entries(
            node, ["left", "regressors", "first_stage", "sample"], ["title", "ar_order", "tests"]
        )
        tests = self.entries(
            entries.get("tests"),
            optional=["lags", "rho", "leads", "additions", "breaks", "windows"],
        )
        return Specification(
            name,
            self.term(entries["title"]).text if "title" in entries else name,
            self.place(node),
            self.term(entries["left"]),
            self.terms(entries["regressors"], required=True),
            self.terms(entries["first_stage"], required=True),
            self.order(entries.get("ar_order"), 0),
            self.span(entries["sample"]),
            self.terms(tests["lags"]) if "lags" in tests else None,
            self.order(tests.get("rho"), 4),
            self.terms(tests.get("leads")),
            {
                key: self.addition(value)
                for key, value in self.entries(tests.get("additions")).items()
            },
            self.terms(tests.get("breaks")),
            [self.span(item) for item in self.items(tests["windows"])]
            if "windows" in tests
            else None,
        )


def read_equations(path: Path) -> EquationFile:
    lines, reader = read_lines(path, legacy=False), _Reader(path)
    if len(lines) > _MAX_LINES:
        raise InputError(f"{path}: longer than the limit of {_MAX_LINES} lines")
    try:
        root = yaml.compose("\n".join(lines), yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    entries = reader.entries(root, ["equations"], ["variables"])
    variables = {
        name: reader.term(node) for name, node in reader.entries(entries.get("variables")).items()
    }
    for name, term in variables.items():
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise InputError(
                f"{term.place}: {name[:60]!r} cannot name a variable; use letters, digits and _"
            )
    equations = [
        reader.equation(*entry) for entry in reader.entries(entries.get("equations")).items()
    ]
    if not equations:
        raise InputError(f"{path}: there are no equations")
    return EquationFile(variables, equations)

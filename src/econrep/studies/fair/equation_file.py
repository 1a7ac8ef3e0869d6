"""The reader for files of equations. docs/equations.md describes the format."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from math import isfinite
from pathlib import Path
from typing import TypeVar, get_args

import yaml

from econrep.data.raw import read_lines
from econrep.errors import InputError
from econrep.estimation.single_equation.equation import Form
from econrep.studies.fair.terms import Term, capital

Span = tuple[Term, Term]
_MAX_LINES, _MAX_ORDER = 5000, 12
_Option = TypeVar("_Option", bound=str)


@dataclass(frozen=True)
class Addition:
    """A test of the terms `add` in the equation without the terms `drop`."""

    add: list[Term]
    drop: list[Term]
    #: None for those of `add` that are not led
    first_stage: list[Term] | None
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
    #: What may change at a break; None for all that can be estimated on both sides
    changing: list[Term] | None
    #: `2sls`, `hansen`, or `auto` for Hansen's where there are leads
    estimator: str
    weights: Form
    ma_order: int
    q: float

    def terms(self) -> list[Term]:
        added = (term for a in self.additions.values() for term in (*a.add, *(a.first_stage or ())))
        return [
            self.left,
            *self.regressors,
            *self.first_stage,
            *(self.lags or ()),
            *self.leads,
            *added,
        ]


@dataclass(frozen=True)
class Nonlinear:
    """left = right + u, where `right` holds the coefficients that `start` names."""

    name: str
    title: str
    place: str
    left: Term
    right: Term
    start: dict[str, float]
    first_stage: list[Term]
    sample: Span

    def terms(self) -> list[Term]:
        return [self.left, self.right, *self.first_stage]


@dataclass(frozen=True)
class EquationFile:
    variables: dict[str, Term]
    equations: list[Specification]
    nonlinear: list[Nonlinear]
    #: The equations whose estimates' covariance is wanted
    covariance: list[Term]

    def terms(self) -> list[Term]:
        return [term for each in self.equations + self.nonlinear for term in each.terms()]

    def columns(self) -> dict[str, Term]:
        """The names that must come from the data, and a term that uses each."""
        needed: dict[str, Term] = {}
        defined = set()
        for name, term in self.variables.items():
            needed |= {used: term for used in term.names() if used not in defined}
            defined.add(capital(name))
        for each in self.equations + self.nonlinear:
            known = defined | set(map(capital, each.start if isinstance(each, Nonlinear) else ()))
            needed |= {used: t for t in each.terms() for used in t.names() if used not in known}
        return needed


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

    def number(self, node: yaml.Node) -> float:
        term = self.term(node)
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", term.text, re.ASCII):
            raise term.error("expected a number")
        if not isfinite(float(term.text)):
            raise term.error("the number is too large")
        return float(term.text)

    def choice(self, node: yaml.Node | None, options: tuple[_Option, ...]) -> _Option:
        """The first option is the default."""
        if node is None:
            return options[0]
        for option in options:
            if option == self.term(node).text.lower():
                return option
        raise self.term(node).error(f"expected one of {', '.join(options)}")

    def names(self, node: yaml.Node | None) -> dict[str, yaml.Node]:
        """A mapping whose keys formulas will use."""
        entries, seen = self.entries(node), dict[str, str]()
        for name, value in entries.items():
            if not re.fullmatch(r"[^\W\d]\w*", name):
                raise InputError(
                    f"{self.place(value)}: {name[:60]!r} cannot name a variable; use letters, "
                    "digits and _"
                )
            if (other := seen.setdefault(capital(name), name)) != name:
                raise InputError(
                    f"{self.place(value)}: {name!r} and {other!r} differ only by letter case, "
                    "which formulas ignore; rename one"
                )
        return entries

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
            self.terms(entries["first_stage"]) if "first_stage" in entries else None,
            self.span(entries["sample"]) if "sample" in entries else None,
        )

    def nonlinear(self, name: str, node: yaml.Node) -> Nonlinear:
        entries = self.entries(node, ["left", "right", "start", "first_stage", "sample"], ["title"])
        right, start = self.term(entries["right"]), self.names(entries["start"])
        for coefficient in start or [""]:
            if capital(coefficient) not in right.names():
                raise right.error(f"it lacks the coefficient {coefficient!r} that start lists")
        return Nonlinear(
            name,
            self.term(entries["title"]).text if "title" in entries else name,
            self.place(node),
            self.term(entries["left"]),
            right,
            {key: self.number(value) for key, value in start.items()},
            self.terms(entries["first_stage"], required=True),
            self.span(entries["sample"]),
        )

    def equation(self, name: str, node: yaml.Node) -> Specification:
        entries = self.entries(
            node,
            ["left", "regressors", "first_stage", "sample"],
            ["title", "ar_order", "estimator", "weights", "ma_order", "q", "tests"],
        )
        q = self.number(entries["q"]) if "q" in entries else 0.5
        if not 0 <= q <= 1:
            raise self.term(entries["q"]).error("q is a weight from 0 to 1")
        tests = self.entries(
            entries.get("tests"),
            optional=["lags", "rho", "leads", "additions", "breaks", "windows", "changing"],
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
            self.terms(tests["changing"], required=True) if "changing" in tests else None,
            self.choice(entries.get("estimator"), ("auto", "2sls", "hansen")),
            self.choice(entries.get("weights"), get_args(Form)),
            self.order(entries.get("ma_order"), 0),
            q,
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
    entries = reader.entries(root, ["equations"], ["variables", "covariance"])
    nodes = reader.entries(entries.get("equations"))
    if not nodes:
        raise InputError(f"{path}: there are no equations")
    nonlinear = [name for name, node in nodes.items() if "right" in reader.entries(node)]
    return EquationFile(
        {name: reader.term(node) for name, node in reader.names(entries.get("variables")).items()},
        [reader.equation(name, node) for name, node in nodes.items() if name not in nonlinear],
        [reader.nonlinear(name, nodes[name]) for name in nonlinear],
        reader.terms(entries.get("covariance")),
    )

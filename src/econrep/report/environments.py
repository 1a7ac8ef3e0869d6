"""Jinja2, set up for the templates in report/templates/."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from econrep.report import markup, typeset
from econrep.report.layout import PRINT

_SIGNS = {
    "exact": "=",
    "close": "\u2248",
    "differs": "\u2260",
    "calibrated": "\u00a7",
    "uninformative": "?",
    "not_scored": "\u25cb",
}


def render(template: Path, **context: Any) -> str:
    """LaTeX templates write <% %>, << >> and <# #>, as braces are taken."""
    options: dict[str, Any] = {
        "loader": FileSystemLoader(template.parent),
        "undefined": StrictUndefined,
    }
    options |= dict.fromkeys(("trim_blocks", "lstrip_blocks", "keep_trailing_newline"), True)
    if ".tex" in template.suffixes:
        environment = Environment("<%", "%>", "<<", ">>", "<#", "#>", **options)
        environment.filters.update(
            text=markup.latex, cells=typeset.cells, superscript=typeset.superscript
        )
        environment.globals.update(
            typeset=typeset.typeset, SIGNS=typeset.VERDICT_SIGNS, LETTERS=typeset.CAUSE_LETTERS
        )
    else:
        environment = Environment(autoescape=True, **options)
        environment.filters.update(text=markup.html, minus=lambda text: re.sub("-", "\u2212", text))
        environment.globals.update(SIGNS=_SIGNS)
    environment.tests.update(equation=markup.is_equation)
    environment.globals.update(PRINT=PRINT)
    return environment.get_template(template.name).render(context)

"""Text with `$...$` mathematics, made safe for HTML, LaTeX or the terminal."""

import re
import unicodedata
from collections.abc import Callable
from urllib.parse import quote

from latex2mathml.converter import convert
from markupsafe import Markup, escape

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "'",
    # After \\ a bracket or a star would be read as an argument.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}
#: What LaTeX can set in its default font encoding, with no package
_LETTERS, _ACCENTS = (
    "ßæÆøØœŒłŁ\u2013\u2014\u2018\u2019\u201c\u201d",
    "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327",
)


def _render(
    text: str, math: bool, on_text: Callable[[str], str], on_math: Callable[[str], str]
) -> str:
    pieces = re.split(r"\$([^$]+)\$", text) if math else [text]
    return "".join(
        (on_math if position % 2 else on_text)(piece) for position, piece in enumerate(pieces)
    )


def _mathml(source: str, display: str = "inline") -> str:
    result = convert(source, display=display)
    if "\\" in result:  # latex2mathml passes on a macro that it does not know.
        raise ValueError(f"cannot convert {source!r} to MathML")
    return re.sub(r' xmlns="[^"]*"', "", result)


def is_equation(text: str) -> bool:
    return text.startswith("$$")


def html(text: str, math: bool = True) -> Markup:
    if math and is_equation(text):
        return Markup(_mathml(text.strip("$"), "block"))
    return Markup(_render(text, math, escape, _mathml))


def _latex_character(character: str) -> str:
    base, *accents = list(unicodedata.normalize("NFD", character))
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return _LATEX.get(character, character)
    if character in _LETTERS or (
        ord(character) < 0x180 and base.isascii() and accents and accents[0] in _ACCENTS
    ):
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"


def latex(text: str, math: bool = True) -> str:
    if math and is_equation(text):
        return rf"\[ {text.strip('$')} \]"
    return _render(
        text,
        math,
        lambda piece: re.sub("-(?=-)", "-{}", "".join(map(_latex_character, piece))),
        "${}$".format,
    )


def plain(text: str, math: bool = True) -> str:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return _render(printable, math, str, lambda source: re.sub(r"\\mathrm|[\\{}]", "", source))


def anchor(*parts: str) -> str:
    """A fragment of an address that survives being pasted into a message."""
    return "/".join(quote(part, safe="/=").replace("%", "~") for part in parts)

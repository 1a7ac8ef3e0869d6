"""What the report says of a study, before any full table. Text may hold `$...$` mathematics."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    #: A few words, run in before the first paragraph
    heading: str
    paragraphs: Sequence[str]
    #: Ids of the figures and compact tables to show after it
    exhibits: Sequence[str] = ()


@dataclass(frozen=True)
class Story:
    #: One short sentence each for the report's first screen, or empty if there is nothing to say
    holds: str
    recovered: str
    open: str
    sections: Sequence[Section]

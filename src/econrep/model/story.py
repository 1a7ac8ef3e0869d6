"""What the report says of a study, before any full table.

Text may hold `$...$` mathematics, and `[id]` for the number of an exhibit that the story shows.
"""

from collections.abc import Sequence
from dataclasses import dataclass

#: The headings of every story. The text under the first is the `question` of about.yaml.
QUESTION, REPLICATES, DIFFERS, SOUND, LATER = (
    "The question",
    "What replicates",
    "Why the rest differs",
    "What a sound method gives",
    "What later data say",
)


@dataclass(frozen=True)
class Section:
    heading: str
    paragraphs: Sequence[str]
    #: Ids of the figures and compact tables to show after it
    exhibits: Sequence[str] = ()


@dataclass(frozen=True)
class Story:
    """Its three sentences are empty if there is nothing to say.

    `holds` and `open` stand under the study's title. `recovered` stands on the report's first
    screen, so it names its author and assumes nothing.
    """

    holds: str
    recovered: str
    open: str
    sections: Sequence[Section]

"""What a result ran on."""

from dataclasses import dataclass
from typing import Literal

DataKind = Literal["original", "stand-in", "user", "simulated", "none"]

# A mix of sources takes the first of these labels that any of them has.
_PRECEDENCE: tuple[DataKind, ...] = ("user", "stand-in", "original", "simulated", "none")


@dataclass(frozen=True)
class Source:
    """A data label, and plain sentences (never markup) on the series behind it."""

    kind: DataKind
    details: tuple[str, ...]
    #: Files of the external folder that would replace the stand-ins.
    wanted: tuple[str, ...] = ()

    def __add__(self, other: "Source") -> "Source":
        return Source(
            min(self.kind, other.kind, key=_PRECEDENCE.index),
            tuple(dict.fromkeys(self.details + other.details)),
            tuple(dict.fromkeys(self.wanted + other.wanted)),
        )

"""A study's published/<table>.csv: each number as it is printed, so that its precision is known."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from econrep.model.table import Address
from econrep.printed.table_file import read_cells


@dataclass(frozen=True)
class Number:
    text: str
    #: `*` if marked as significant, `-` if it could have been and is not
    mark: str = ""
    #: The file and the line
    place: str = field(default="", compare=False)

    @cached_property
    def value(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return max(-self._exponent, 0)

    @property
    def _exponent(self) -> int:
        """The power of ten of the last digit."""
        return int(Decimal(self.text).as_tuple().exponent)

    @cached_property
    def rounding(self) -> float:
        """Half a unit of the last digit."""
        return 0.5 * 10.0**self._exponent


Printed = dict[Address, Number]


def read_printed(paths: Iterable[Path]) -> Printed:
    return {
        (path.stem, cell.row, cell.column): Number(cell.number, cell.mark, cell.place)
        for path in paths
        for cell in read_cells(path)
        if cell.number
    }


def rows_of(printed: Printed, table: str) -> list[str]:
    return list(dict.fromkeys(row for name, row, _ in printed if name == table))


def values(printed: Printed, addresses: Iterable[Address]) -> list[float]:
    return [printed[address].value for address in addresses]

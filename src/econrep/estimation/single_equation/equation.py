"""A linear equation with autoregressive errors, as arrays."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.linalg import orthonormal_basis
from econrep.estimation.results import Array

#: `homoskedastic`: M from a(p) B(p), under (4.15). `general`: M from the moments' autocovariances.
Form = Literal["homoskedastic", "general"]


def shifted(series: ArrayLike, lag: int) -> Array:
    """The values `lag` rows earlier (later if negative), NaN beyond the ends."""
    values = np.asarray(series, dtype=float)
    source = np.arange(len(values)) - lag
    inside = (source >= 0) & (source < len(values))
    result = np.full(values.shape, np.nan)
    result[inside] = values[source[inside]]
    return result


def independent(columns: Array, basis: Array | None = None) -> list[bool]:
    """Whether each column adds a direction to those before it and to an orthonormal `basis`."""
    basis = columns[:, :0] if basis is None else basis
    is_new = []
    for column in columns.T:
        left = column
        for _ in range(2):  # Twice, as one pass of Gram-Schmidt loses orthogonality.
            left = left - basis @ (left @ basis)
        is_new.append(bool(left @ left > 4e-22 * (column @ column)))
        if is_new[-1]:
            basis = np.column_stack([basis, left / np.sqrt(left @ left)])
    return is_new


class _Names(tuple[str, ...]):
    """Names that an equation has accepted. They lapse when `replace` gives it other columns."""


def _names(given: Sequence[str], name: str, values: Any, prefix: str, count: int) -> _Names:
    lapsed = isinstance(given, _Names) and (len(given) != count or hasattr(values, "columns"))
    if lapsed or not len(given):
        return _Names(inputs.names(values, prefix, count))
    if isinstance(given, str) or len(given) != count:
        raise EstimationError(
            f"{name} must list a name for each of the {count} columns of {prefix}"
        )
    return _Names(map(str, given))


def _own(values: Array) -> Array:
    """A copy that later changes to the caller's array cannot reach."""
    if values.flags.writeable or values.base is not None:
        values = values.copy()
        values.flags.writeable = False
    return values


@dataclass(frozen=True, repr=False)
class Equation:
    """y(t) = x(t)' a + w(t), w(t) = rho1 w(t-1) + ... + u(t), with first-stage regressors z.

    The data cover all dates and may be NaN where they are not needed. `rows` is the sample, by
    default everything after the first `ar_order` rows; lags come from the rows before it.

    `lead` is the longest lead among the regressors. It makes u a moving average, of order
    `lead` - 1 unless `ma_order` is larger, and the tests then use Hansen's estimator with this
    `form` of M: section 4.3.
    """

    y: Array
    x: Array
    z: Array
    ar_order: int = 0
    rows: range | None = None
    _: KW_ONLY
    lead: int = 0
    ma_order: int = 0
    form: Form = "homoskedastic"
    #: Of the columns of x and of z; a DataFrame brings its own
    names: Sequence[str] = ()
    instrument_names: Sequence[str] = ()
    #: A Series on the index of any pandas data, which later additions must share
    labels: Any = None

    def __post_init__(self) -> None:
        y = inputs.series(self.y, "y", gaps=True)
        x, z = inputs.columns(self.x, "x", gaps=True), inputs.columns(self.z, "z", gaps=True)
        inputs.same_rows(y=self.y, x=self.x, z=self.z)
        if not x.shape[1]:
            raise EstimationError("x has no columns")
        inputs.choice(self.form, "form", get_args(Form))
        order, lead, ma_order = (
            inputs.whole_number(getattr(self, name), name, 0, len(y) - 1)
            for name in ("ar_order", "lead", "ma_order")
        )
        if self.rows is not None and inputs.rows(self.rows, "rows", len(y)).start < order:
            raise EstimationError(
                f"rows starts at {self.rows.start}, but errors of order {order} need {order} "
                "rows before the sample"
            )
        checked: dict[str, Any] = {"y": _own(y), "x": _own(x), "z": _own(z)}
        checked |= {"ar_order": order, "lead": lead}
        checked["ma_order"] = max(ma_order, lead - 1)
        checked["names"] = _names(self.names, "names", self.x, "x", x.shape[1])
        checked["instrument_names"] = _names(
            self.instrument_names, "instrument_names", self.z, "z", z.shape[1]
        )
        given: tuple[Any, ...] = (self.y, self.x, self.z)
        indexes = [each.index for each in given if hasattr(each, "iloc")]
        if indexes or (self.labels is not None and len(self.labels) != len(y)):
            checked["labels"] = indexes[0].to_series() if indexes else None
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return (
            f"Equation on rows {self.sample[0]} to {self.sample[-1]}: "
            f"{', '.join(self.coefficient_names)}; {self.z.shape[1]} first-stage regressors"
        )

    @property
    def sample(self) -> range:
        return range(self.ar_order, len(self.y)) if self.rows is None else self.rows

    @property
    def size(self) -> int:
        """The number of coefficients, the autoregressive ones included."""
        return self.x.shape[1] + self.ar_order

    @property
    def coefficient_names(self) -> tuple[str, ...]:
        return (*self.names, *(f"RHO{lag + 1}" for lag in range(self.ar_order)))

    def _in_rows(self, values: Array, names: Sequence[str], rows: range, lag: int = 0) -> Array:
        """The values `lag` rows before `rows`, refused unless all are there."""
        part = values[rows.start - lag : rows.stop - lag]
        if np.isnan(part).any():
            at, column = np.argwhere(np.isnan(part))[0]
            row = rows[at] - lag
            label = row if self.labels is None else self.labels.index[row]
            date = f" ({label})" * (str(label) != str(row))
            raise EstimationError(f"{names[column]} has no value for row {row}{date}")
        return part

    def stacked(self) -> Array:
        """[y, x] at lags 0 to `ar_order` in the sample: T x lags x variables."""
        if len(self.sample) <= self.size:
            raise EstimationError(
                f"{len(self.sample)} observations are too few for {self.size} coefficients"
            )
        both, names = np.column_stack([self.y, self.x]), ("y", *self.names)
        lags = [self._in_rows(both, names, self.sample, lag) for lag in range(self.ar_order + 1)]
        return np.stack(lags, axis=1)

    def basis(self) -> Array:
        """An orthonormal basis of z in the sample, so that D = basis basis'."""
        z = self._in_rows(self.z, self.instrument_names, self.sample)
        return orthonormal_basis(z, "first-stage regressors", self.instrument_names)

    def checked(self, values: ArrayLike, name: str) -> tuple[Array, tuple[str, ...]]:
        """Further series for all of the equation's dates, as columns, and their names."""
        columns = inputs.columns(values, name, gaps=True)
        inputs.same_rows(**{"y": self.y if self.labels is None else self.labels, name: values})
        return columns, inputs.names(values, name, columns.shape[1])

    def with_instruments(self, added: ArrayLike) -> "Equation":
        """The equation with those columns of `added` in z that z does not already span."""
        columns, _ = self.checked(added, "instruments")
        names = np.full(columns.shape[1], "an added first-stage regressor")
        is_new = independent(self._in_rows(columns, list(names), self.sample), self.basis())
        return replace(
            self,
            z=np.column_stack([self.z, columns[:, is_new]]),
            instrument_names=(*self.instrument_names, *map(str, names[is_new])),
        )

    def with_regressors(self, added: ArrayLike) -> "Equation":
        columns, names = self.checked(added, "added")
        return replace(self, x=np.column_stack([self.x, columns]), names=(*self.names, *names))

    def on(self, rows: range) -> "Equation":
        """The equation on another sample, less the columns of z that are redundant there."""
        rows = inputs.rows(rows, "rows", len(self.y))
        kept = independent(self._in_rows(self.z, self.instrument_names, rows))
        names = [name for name, keep in zip(self.instrument_names, kept, strict=True) if keep]
        return replace(self, rows=rows, z=self.z[:, kept], instrument_names=names)

    def with_earlier_instruments(self) -> "Equation":
        """z moved back `ar_order` periods, as leads require: section 4.3, footnote 4.

        Constants and dummies, which are known in advance, stay. The sample loses any first rows
        for which the earlier values do not exist.
        """
        known = [len(np.unique(column)) <= 2 for column in self.z[self.sample].T]
        z = np.where(known, self.z, shifted(self.z, self.ar_order))
        start, stop = self.sample.start, self.sample.stop
        start += int(np.isnan(z[start : start + self.ar_order]).any(axis=1).sum())
        return replace(self, z=z).on(range(start, stop))


def residuals(stacked: Array, coefficients: Array) -> tuple[Array, Array]:
    """u(t) and G = du / d(a, rho), from `Equation.stacked` or any linear transform of its rows."""
    count = stacked.shape[-1] - 1
    polynomial = np.append(1.0, -coefficients[count:])
    errors = stacked @ np.append(1.0, -coefficients[:count])
    return errors @ polynomial, -np.column_stack([polynomial @ stacked[..., 1:], errors[:, 1:]])


def standardised(stacked: Array, names: Sequence[str]) -> tuple[Array, Array]:
    """`stacked` @ S, and S: orthonormal regressors, and a left side of unit variance beside them.

    The estimators work on these, so that neither units nor levels reach the arithmetic.
    """
    y, x = stacked[:, 0, 0], stacked[:, 0, 1:]
    basis = orthonormal_basis(x, "regressors", names)
    spread = np.sqrt(np.mean((y - basis @ (y @ basis)) ** 2))
    if spread <= 1e-13 * np.abs(y).max():
        raise EstimationError("the regressors fit the left side exactly")
    change = np.zeros((x.shape[1] + 1,) * 2)
    change[1:, 1:] = np.linalg.inv(np.triu(basis.T @ x))
    change[:, 0] = np.append(1.0, -change[1:, 1:] @ (y @ basis)) / spread
    return (stacked.reshape(-1, len(change)) @ change).reshape(stacked.shape), change

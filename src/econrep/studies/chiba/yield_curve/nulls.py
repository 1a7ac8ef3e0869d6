"""The hypotheses on the six variables' VAR, as places where Gamma and Omega are zero."""

from typing import NamedTuple

import numpy as np

from econrep.studies.chiba.yield_curve.series import CURVE, STATES


class Zeros(NamedTuple):
    transition: np.ndarray
    shocks: np.ndarray


_IS_MACRO = np.arange(len(STATES)) >= len(CURVE)
_MACRO_TO_YIELDS = np.outer(~_IS_MACRO, _IS_MACRO)
_ACROSS = _MACRO_TO_YIELDS | _MACRO_TO_YIELDS.T
_NONE = np.zeros_like(_ACROSS)

#: The thesis's four nulls. U is the unrestricted model.
NULLS = {
    "U": Zeros(_NONE, _NONE),
    "A": Zeros(_NONE, ~np.eye(len(STATES), dtype=bool)),
    "B": Zeros(_ACROSS, _ACROSS),
    "C": Zeros(_MACRO_TO_YIELDS, _ACROSS),
    "D": Zeros(_MACRO_TO_YIELDS.T, _ACROSS),
}
TITLES = {
    "A": "Diagonal",
    "B": "No interaction",
    "C": "No macro to yield",
    "D": "No yield to macro",
}

#: B, C and D all fail if the shocks are correlated across the blocks. These leave Omega free.
DIRECTIONS = {
    "macro_to_yields": Zeros(_MACRO_TO_YIELDS, _NONE),
    "yields_to_macro": Zeros(_MACRO_TO_YIELDS.T, _NONE),
}
DIRECTION_TITLES = {"macro_to_yields": "Macro to yields", "yields_to_macro": "Yields to macro"}

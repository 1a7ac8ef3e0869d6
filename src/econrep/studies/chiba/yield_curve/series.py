"""The chapter's sample, and Nelson-Siegel factors by least squares."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econrep.data.dataset import Dataset
from econrep.data.sources import MATURITIES
from econrep.estimation.results import Array
from econrep.model.source import Source

START, END = "1970-01", "2000-12"
CURVE, MACRO = ["L", "S", "C"], ["CU", "FFR", "INFR"]
STATES = CURVE + MACRO
#: Diebold and Li's (2006) value, per month
DECAY = 0.0609


def nelson_siegel(decay: Array) -> Array:
    """Loadings of the yields on level, slope and curvature: the thesis's (4.2.2)."""
    scaled = decay[..., None] * np.array(MATURITIES)
    slope = (1 - np.exp(-scaled)) / scaled
    return np.stack([np.ones_like(slope), slope, slope - np.exp(-scaled)], axis=-1)


@dataclass(frozen=True)
class Inputs:
    yields: pd.DataFrame
    #: Level, slope and curvature by least squares at `DECAY`, and the macroeconomic series
    states: pd.DataFrame
    yields_source: Source
    source: Source

    @property
    def observed(self) -> Array:
        return np.hstack([self.yields.to_numpy(), self.states[MACRO].to_numpy()])


def prepare(yields: Dataset, macro: Dataset) -> Inputs:
    curves = yields.sample(START, END).rename(columns=str.upper)
    factors = np.linalg.lstsq(nelson_siegel(np.array(DECAY)), curves.to_numpy().T)[0].T
    states = pd.DataFrame(factors, curves.index, CURVE).join(macro.sample(START, END, MACRO))
    return Inputs(curves, states, yields.source, yields.source + macro.source)

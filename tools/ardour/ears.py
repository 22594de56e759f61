"""Measures of a pair of ears' signals, left first."""

import numpy as np
from numpy.typing import NDArray

Ears = NDArray[np.float64]


def error_db(ears: Ears, reference: Ears) -> float:
    """The energy of the difference, relative to that of `reference`."""
    return float(10 * np.log10(np.sum((ears - reference) ** 2) / np.sum(reference**2) + 1e-30))


def level_differences_db(ears: Ears, window_samples: int) -> NDArray[np.float64]:
    """How much louder the left ear is than the right, in a window that slides over `ears`."""
    left, right = (np.convolve(ear**2, np.ones(window_samples), "valid") for ear in ears)
    return np.array(10 * np.log10(left / right))

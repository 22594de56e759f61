"""Measures of two ears, with nothing of Earfield's code."""

from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

Samples = NDArray[np.float32]

RATE = 44100


def itd_us(ears: Samples) -> int:
    """How much earlier the left ear is: the peak of the cross-correlation below 1.5 kHz."""
    left, right = np.fft.rfft(ears, 4096)
    hz = np.fft.rfftfreq(4096, 1 / RATE)
    lags = np.arange(-1000, 1001)
    turns = np.exp(2j * np.pi * np.outer(lags * 1e-6, hz[hz < 1500]))
    return int(lags[np.argmax((turns @ (left.conj() * right)[hz < 1500]).real)])


def measured_itds_us(azimuths: ArrayLike) -> NDArray[np.float64]:
    """The same, from the file behind the built-in head."""
    with h5py.File(Path(__file__).parents[2] / "assets" / "kemar.sofa") as file:
        positions, responses = file["SourcePosition"][:], file["Data.IR"][:]
    ring = positions[:, 1] == 0
    itds = [itd_us(ears) for ears in responses[ring]]
    return np.array(np.interp(np.array(azimuths, float), positions[ring, 0], itds, period=360))


def difference_db(actual: Samples, expected: Samples) -> float:
    return float(10 * np.log10(np.sum((actual - expected) ** 2) / np.sum(expected**2) + 1e-30))


def motion_noise_db(ear: Samples, tone_hz: float) -> float:
    """The energy further than 50 Hz from the tone, in the four seconds after the first half."""
    ear = ear[RATE // 2 :][: 4 * RATE]
    phase = 2 * np.pi * np.arange(len(ear)) / len(ear)
    terms = [0.35875, -0.48829, 0.14128, -0.01168]
    window = sum(term * np.cos(order * phase) for order, term in enumerate(terms))
    power = np.abs(np.fft.rfft(ear * window)) ** 2
    away = np.abs(np.fft.rfftfreq(len(ear), 1 / RATE) - tone_hz) > 50
    return float(10 * np.log10(power[away].sum() / power.sum()))

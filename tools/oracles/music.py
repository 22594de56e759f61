"""Mono signals that are like music."""

import numpy as np
from scipy.signal import lfilter

from command import RATE, Samples


def hiss(frames: int) -> Samples:
    return np.random.default_rng(1).standard_normal(frames)


def drums(frames: int) -> Samples:
    """A kick and a snare in turn, four a second."""
    age, is_snare = np.arange(frames) / RATE % 0.25, np.arange(frames) * 4 // RATE % 2
    kick = np.sin(2 * np.pi * 60 * age) * np.exp(-age / 0.06)
    return np.asarray(0.5 * np.where(is_snare, 0.4 * hiss(frames) * np.exp(-age / 0.03), kick))


def chord(frames: int) -> Samples:
    """A major chord with eight harmonics to a note."""
    phase = 2 * np.pi * np.arange(frames) / RATE
    notes = (110.0, 164.81, 220.0, 277.18)
    return np.asarray(0.08 * sum(np.sin(n * hz * phase) / n for hz in notes for n in range(1, 9)))


def master(frames: int) -> Samples:
    """Drums, a chord and a wash of noise, driven into full scale."""
    wash = lfilter([0.03], [1, -0.9], hiss(frames))
    return np.asarray(0.98 * np.tanh(4 * (drums(frames) + chord(frames) + wash)))

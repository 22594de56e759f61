"""The stems of a short song, synthesized: a 120 bpm loop of two bars, over two chords."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from ardour import RATE

Samples = NDArray[np.float64]

EIGHTH, EIGHTHS_A_LOOP = RATE // 4, 16
PEAK = 0.1
TIME = np.arange(4 * EIGHTH) / RATE
# The song starts after a rest, so that the fade that Ardour gives a region changes nothing.
REST = EIGHTH


def _envelope(decay_seconds: float) -> Samples:
    return np.array(np.minimum(TIME / 0.002, 1) * np.exp(-TIME / decay_seconds) * (1 - TIME))


def _note(midi_note: int, partials: int, decay_seconds: float) -> Samples:
    hz = 440 * 2 ** ((midi_note - 69) / 12)
    waves = [
        np.sin(2 * np.pi * hz * partial * TIME) / partial for partial in range(1, partials + 1)
    ]
    return np.array(np.sum(waves, axis=0) * _envelope(decay_seconds))


def _noise(seed: int, decay_seconds: float) -> Samples:
    return np.random.default_rng(seed).normal(size=len(TIME)) * _envelope(decay_seconds)


def _kick() -> Samples:
    return np.array(np.sin(2 * np.pi * (50 * TIME - 3 * np.expm1(-30 * TIME))) * _envelope(0.1))


def _loop(sound: Callable[[int], Samples], eighths: Sequence[int]) -> Samples:
    """Plays `sound(eighth)` at each of `eighths`. What rings past the end comes round again."""
    loop = np.zeros(EIGHTHS_A_LOOP * EIGHTH)
    for eighth in eighths:
        loop[(eighth * EIGHTH + np.arange(len(TIME))) % len(loop)] += sound(eighth)
    return loop


def _chord_note(eighth: int, degree: int) -> int:
    """A minor in the first bar, and F major in the second."""
    return [[57, 60, 64], [53, 57, 60]][eighth // 8][degree % 3]


def _line(octaves: int, degree: int, partials: int, decay_seconds: float, step: int) -> Samples:
    """An arpeggio with a note every `step` eighths."""

    def sound(eighth: int) -> Samples:
        note = _chord_note(eighth, degree + eighth // step) + 12 * octaves
        return _note(note, partials, decay_seconds)

    return _loop(sound, range(0, EIGHTHS_A_LOOP, step))


# Each gives the loop of every channel. The shaker is noise that never dies away, so that its
# direction can be measured at any moment.
INSTRUMENTS: dict[str, Callable[[], list[Samples]]] = {
    "shaker": lambda: [_loop(lambda eighth: _noise(eighth, 0.4), range(16))],
    "kick": lambda: [_loop(lambda _: _kick(), [0, 4, 7, 8, 12])],
    "snare": lambda: [_loop(lambda _: _noise(20, 0.05) + _note(54, 2, 0.05), [2, 6, 10, 14])],
    "bass": lambda: [_line(-2, 0, 8, 0.3, step=2)],
    "guitar": lambda: [_line(0, 0, 24, 0.15, step=1)],
    "bells": lambda: [_line(2, 2, 4, 0.4, step=4)],
    "piano": lambda: [_line(0, degree, 12, 0.3, step=2) for degree in (0, 1)],
    "strings": lambda: [_line(1, degree, 16, 2.0, step=4) for degree in (1, 2)],
}


def write_stem(folder: Path, instrument: str, seconds: int) -> Path:
    loops = np.array(INSTRUMENTS[instrument]())
    stem = np.take(loops, np.arange(seconds * RATE - REST), axis=1, mode="wrap")
    file = folder / f"{instrument}.wav"
    padded = np.pad(stem * PEAK / abs(stem).max(), [(0, 0), (REST, 0)])
    soundfile.write(file, padded.T, RATE, "FLOAT")
    return file

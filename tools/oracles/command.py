"""Runs the built command, and measures what it writes."""

import os
import subprocess
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

RATE = 48_000
Samples = NDArray[np.float64]


def run(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [os.environ["EARFIELD_COMMAND"], *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def render(path: Path, *flags: str) -> tuple[Samples, str]:
    """The two ears, and the warnings."""
    output = path.with_name("out.wav")
    result = run("render", path, "-o", output, *flags)
    assert result.returncode == 0, result.stderr
    return soundfile.read(output)[0], result.stderr


def difference_db(actual: Samples, expected: Samples) -> float:
    length = min(len(actual), len(expected))
    error = np.sum((actual[:length] - expected[:length]) ** 2)
    return float(10 * np.log10(error / np.sum(expected**2) + 1e-30))


def level_db(samples: Samples) -> float:
    return float(10 * np.log10(np.sum(samples**2)))

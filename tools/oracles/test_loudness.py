"""`--loudness` against pyloudnorm."""

import numpy as np
import pyloudnorm
import pytest
import soundfile
from scipy.signal import lfilter, resample_poly

from command import render


def programme(path, rate):
    """Noise that is loud, quiet and silent in turn, so that both gates have work."""
    noise = lfilter([0.01], [1, -0.9], np.random.default_rng(1).standard_normal(6 * rate))
    soundfile.write(path, noise * np.repeat([1, 0.05, 0, 1, 0.5, 0.1], rate), rate, "FLOAT")
    return path


@pytest.mark.parametrize(("rate", "lufs"), [(44_100, -16), (48_000, -23), (96_000, -40)])
def test_the_loudness_is_the_one_asked_for(tmp_path, rate, lufs):
    path = programme(tmp_path / "in.wav", rate)
    ears, said = render(path, "--azimuth=70", f"--loudness={lufs}", "--bits=24")
    error = pyloudnorm.Meter(rate).integrated_loudness(ears) - lufs
    print(f"{rate} Hz: {error:+.3f} LU")
    assert abs(error) < 0.2 and not said


def test_the_true_peak_stops_it_and_the_loudness_reached_is_said(tmp_path):
    ears, said = render(programme(tmp_path / "in.wav", 48_000), "--loudness=-3")
    assert -1.4 < 20 * np.log10(np.abs(resample_poly(ears, 8, 1)).max()) <= -1
    reached = float(said.split("loudness is ")[1].split()[0])
    assert abs(pyloudnorm.Meter(48_000).integrated_loudness(ears) - reached) < 0.2

"""`--loudness` and `--limit` against pyloudnorm and ffmpeg."""

import re
import subprocess

import numpy as np
import pyloudnorm
import pytest
import soundfile
from scipy.signal import lfilter, resample_poly

from command import RATE, render
from music import chord, drums, master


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


def read_by_ffmpeg(path):
    """The loudness and the true peak, each to a tenth."""
    command = ["ffmpeg", "-nostdin", "-i", path, "-af", "ebur128=peak=true", "-f", "null", "-"]
    summary = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return [float(re.findall(rf"{name}: +(\S+)", summary)[-1]) for name in ("I", "Peak")]


@pytest.mark.parametrize("sound", [master, drums, chord])
@pytest.mark.parametrize("lufs", [-14, -9, -6])
def test_the_limiter_reaches_the_loudness_under_the_ceiling(tmp_path, sound, lufs):
    soundfile.write(tmp_path / "in.wav", sound(4 * RATE), RATE, "FLOAT")
    ears, said = render(tmp_path / "in.wav", f"--loudness={lufs}", "--limit", "--bits=24")
    error = pyloudnorm.Meter(RATE).integrated_loudness(ears) - lufs
    peak = 20 * np.log10(np.abs(resample_poly(ears, 16, 1)).max())
    their_lufs, their_peak = read_by_ffmpeg(tmp_path / "out.wav")
    print(f"{sound.__name__}: {error:+.2f} LU, {peak:.2f} dB; ffmpeg {their_lufs}, {their_peak}")
    assert abs(their_lufs - lufs) < 0.11 and abs(error) < 0.2 and "warning" not in said
    assert peak <= -1 and their_peak <= -1

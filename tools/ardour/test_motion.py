"""A path follows Ardour's song position, which is rounded to ticks and counts every bar as 4/4."""

import numpy as np

from ardour import RATE

HOP = RATE // 200


def expected_phases(seconds):
    """Of a 1 kHz tone that passes 10 m ahead at 3 s, at 100 m in 6 s."""
    departure = seconds
    for _ in range(12):
        departure = seconds - np.hypot(10, (departure - 3) * 100 / 6) / 343
    return 2 * np.pi * 1000 * departure


def test_a_fly_by_in_three_four_time_has_the_pitch_of_the_physics(ardour):
    ardour.make("fly_by")
    ear = ardour.bounce(5)[0]
    phases = expected_phases(np.arange(len(ear)) / RATE)
    envelope = np.convolve(ear * np.exp(-1j * phases), np.blackman(2 * HOP), "same")
    envelope, phases = envelope[RATE:-HOP:HOP], phases[RATE:-HOP:HOP]
    cents = 1200 * np.log2(1 + np.angle(envelope[1:] / envelope[:-1]) / np.diff(phases))
    print(f"a fly-by in Ardour: {abs(cents).max():.1f} cents")
    assert abs(cents).max() < 5

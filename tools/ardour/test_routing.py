"""Bounces of Ardour's kinds of track, bus and sidechain."""

import numpy as np
import pytest

from ardour import RATE


def levels_db(ears, hz):
    """A tone's level in each ear, near the start and near the end of a bounce."""
    tenth = RATE // 10
    parts = np.array([ears[:, start : start + tenth] for start in (tenth, 18 * tenth)])
    return 20 * np.log10(abs(np.fft.rfft(parts * np.hanning(tenth))[..., hz // 10]) / tenth * 4)


def assert_crosses(ears, hz, side):
    """The tone, of -30 dB, goes from the left (`side` 1) or the right (-1) to the other side."""
    levels = levels_db(ears, hz)
    assert np.all(side * (levels[:, 0] - levels[:, 1]) * [1, -1] > 8), levels
    assert levels.max() == pytest.approx(-26, abs=2)


@pytest.mark.parametrize("scenario", ["stereo", "mono_flexible"])
def test_automation_moves_a_track_in_a_saved_and_reopened_project(ardour, scenario):
    ardour.make(scenario)
    assert_crosses(ardour.bounce(), 3000, 1)


@pytest.mark.parametrize("scenario", ["sidechain", "tracks"])
def test_two_tracks_cross_through_a_sidechain_or_with_earfield_track_on_each(ardour, scenario):
    ardour.make(scenario)
    ears = ardour.bounce()
    assert_crosses(ears, 3000, 1)
    assert_crosses(ears, 4000, -1)


def test_strict_io_on_a_mono_track_keeps_only_the_left_ear_as_the_manual_says(ardour):
    ardour.make("mono_strict")
    start, end = levels_db(ardour.bounce(), 3000)
    assert start[0] == pytest.approx(start[1], abs=0.1) and start[0] > end[0] + 8

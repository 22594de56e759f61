"""The VST3 bundle in pedalboard, a JUCE host that deactivates every bus but the first."""

import numpy as np
import pedalboard
import pytest

from host import BUNDLE
from measures import RATE, itd_us, measured_itds_us, motion_noise_db


@pytest.fixture
def plugin():
    return pedalboard.load_plugin(str(BUNDLE), plugin_name="Earfield")


def place(plugin, azimuth):
    plugin.parameters["source_1_azimuth"].raw_value = (azimuth + 180) % 360 / 360


@pytest.mark.parametrize("azimuth", [-70, 0, 40])
def test_a_click_is_heard_from_where_it_was_placed(plugin, azimuth):
    place(plugin, azimuth)
    ears = plugin(np.tile(np.eye(1, 1024, dtype=np.float32), (2, 1)), RATE)
    assert itd_us(ears) == pytest.approx(measured_itds_us(azimuth), abs=30)
    assert 0.3 < np.sum(ears**2) < 10


def test_a_tone_moved_sixty_times_a_second_circles_and_stays_pure(plugin):
    tone = np.sin(2 * np.pi * 1000 * np.arange(5 * RATE) / RATE).astype(np.float32)
    parts = []
    for start in range(0, len(tone), 256):
        place(plugin, 90 * (60 * start // RATE) / 60)
        parts.append(plugin(np.tile(tone[start : start + 256], (2, 1)), RATE, 256, reset=False))
    ears = np.hstack(parts)
    left, right = (np.sum(ears[:, at * RATE :][:, :4410] ** 2, axis=1) for at in (1, 3))
    assert left[0] > 2 * left[1] and right[1] > 2 * right[0]
    assert motion_noise_db(ears[0], 1000) <= -65


def test_a_saved_state_restores_the_place(plugin):
    place(plugin, 55)
    plugin(np.zeros((2, 256), np.float32), RATE)
    restored = pedalboard.load_plugin(str(BUNDLE), plugin_name="Earfield")
    restored.raw_state = plugin.raw_state
    ears = restored(np.tile(np.eye(1, 1024, dtype=np.float32), (2, 1)), RATE)
    assert itd_us(ears) == pytest.approx(measured_itds_us(55), abs=30)


@pytest.mark.parametrize("azimuth", [-70, 40])
def test_earfield_track_is_in_the_same_bundle_and_places_a_click(azimuth):
    track = pedalboard.load_plugin(str(BUNDLE), plugin_name="Earfield Track")
    track.parameters["azimuth"].raw_value = (azimuth + 180) / 360
    track.parameters["width"].raw_value = 0
    ears = track(np.tile(np.eye(1, 1024, dtype=np.float32), (2, 1)), RATE)
    assert itd_us(ears) == pytest.approx(measured_itds_us(azimuth), abs=30)

"""What a user of Ardour hears and sees. Run by `cargo xtask ardour`."""

import base64
import json
import subprocess
import time
import xml.etree.ElementTree as xml

import numpy as np
import pytest

from ardour import RATE, Ardour


@pytest.fixture
def ardour(tmp_path):
    return Ardour(tmp_path)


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


def xdotool(*words):
    return subprocess.run(
        ["xdotool", *map(str, words)], capture_output=True, text=True, check=False
    ).stdout


def window(title):
    """Waits for a window, and returns its id."""
    for _ in range(300):
        if found := xdotool("search", "--onlyvisible", "--name", title).split():
            return found[0]
        time.sleep(0.2)
    raise TimeoutError(f"no window is called {title}")


def point(at, x, y, *then):
    xdotool("mousemove", "--window", at, x, y, "sleep", 0.2, *then, "sleep", 0.5)


def saved_state(ardour):
    preset = base64.b64decode(xml.parse(ardour.song).findtext(".//vst3/chunk"))
    return json.JSONDecoder().raw_decode(preset[preset.index(b'{"version"') :].decode("latin-1"))[0]


def test_the_editor_takes_the_keyboard_drags_and_lets_ardour_save(ardour):
    ardour.make("plain")
    with ardour.on_screen():
        main = window("^song - Ardour")
        xdotool("sleep", 3, "windowsize", main, 1348, 713, "key", "alt+m", "sleep", 2)
        point(main, 340, 238, "click", "--repeat", 2, "--delay", 60, 1)
        editor = window("^Earfield$")
        xdotool("windowmove", window("by Earfield"), 0, 0, "windowmove", main, 1300, 0, "sleep", 3)
        for _ in range(18):
            point(main, 1150, 560, "click", 1)
            point(editor, 790, 102, "click", 1)
            point(main, 1150, 560, "key", "s")
        window(r"^\*song - Ardour")
        xdotool("key", "Return")
        point(editor, 340, 158, "mousedown", 1)
        point(editor, 300, 200)
        point(editor, 216, 282, "mouseup", 1, "sleep", 0.5, "key", "ctrl+s")
        window("^song - Ardour")

    state = saved_state(ardour)
    assert json.loads(state["fields"]["names"]) == {"1": 18 * "s"}
    assert state["params"]["azimuth_1"]["f32"] == pytest.approx(90, abs=2)
    assert 'name="solo" value="1"' not in ardour.song.read_text()

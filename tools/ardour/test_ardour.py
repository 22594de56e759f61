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


def saved_states(ardour):
    presets = [base64.b64decode(each.text) for each in xml.parse(ardour.song).iterfind(".//chunk")]
    texts = [preset[preset.index(b'{"version"') :].decode("latin-1") for preset in presets]
    return [json.JSONDecoder().raw_decode(text)[0] for text in texts]


def open_editor(height):
    """Opens the plugin at `height` in the first mixer strip. Returns both windows."""
    main = window("^song - Ardour")
    xdotool("sleep", 3, "windowsize", main, 1348, 713, "key", "alt+m", "sleep", 2)
    point(main, 340, height, "click", "--repeat", 2, "--delay", 60, 1)
    editor = window("^Earfield$")
    xdotool("windowmove", window("by Earfield"), 0, 0, "windowmove", main, 1300, 0, "sleep", 3)
    return main, editor


def drag_left_and_save(editor):
    point(editor, 200, 135, "mousedown", 1)
    point(editor, 170, 170)
    point(editor, 108, 227, "mouseup", 1, "sleep", 0.5)
    window(r"^\*song - Ardour")
    xdotool("key", "ctrl+s")
    window("^song - Ardour")


def test_the_editor_takes_the_keyboard_drags_and_lets_ardour_save(ardour):
    ardour.make("plain")
    with ardour.on_screen():
        main, editor = open_editor(238)
        for _ in range(18):
            point(main, 1150, 560, "click", 1)
            point(editor, 520, 102, "click", 1)
            point(main, 1150, 560, "key", "s")
        window(r"^\*song - Ardour")
        xdotool("key", "Return")
        drag_left_and_save(editor)

    [state] = saved_states(ardour)
    assert json.loads(state["fields"]["names"]) == {"1": 18 * "s"}
    assert state["params"]["azimuth_1"]["f32"] == pytest.approx(90, abs=2)
    assert 'name="solo" value="1"' not in ardour.song.read_text()


def test_a_tracks_editor_shrinks_to_its_minimum_and_moves_a_track_that_was_never_opened(ardour):
    ardour.make("plain_tracks")
    with ardour.on_screen():
        _, editor = open_editor(229)
        for size, is_smallest in ((1200, 850), False), ((300, 300), True):
            xdotool("windowsize", window("by Earfield"), *size, "sleep", 2)
            assert ("900x600" in xdotool("getwindowgeometry", editor)) == is_smallest
        point(editor, 424, 131, "click", 1)
        drag_left_and_save(editor)

    states = saved_states(ardour)
    assert [state["params"]["azimuth"]["f32"] for state in states] == pytest.approx([0, 90], abs=2)
    assert len({json.loads(state["fields"]["scene"])["opening"] for state in states}) == 1

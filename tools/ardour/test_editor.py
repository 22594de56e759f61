"""The editor inside Ardour's window."""

import pytest

from editor import drag
from music import write_stem
from screen import Window, wait_for, xdotool
from session import on_screen
from states import saved_states


def save_with_the_keyboard():
    Window.wait_for(r"^\*song - Ardour")
    xdotool("key", "ctrl+s")
    Window.wait_for("^song - Ardour")


def test_the_editor_takes_the_keyboard_drags_and_lets_ardour_save(ardour):
    ardour.make("plain")
    with on_screen(ardour) as session:
        editor = session.open_editor()
        # These pauses are a user's pace: nothing outside the editor shows that it has the keyboard.
        for _ in range(18):
            session.window.point(1150, 560, "sleep", 0.2, "click", 1, "sleep", 0.5)
            editor.point(520, 102, "sleep", 0.2, "click", 1, "sleep", 0.5)
            session.window.point(1150, 560, "sleep", 0.2, "key", "s", "sleep", 0.5)
        Window.wait_for(r"^\*song - Ardour")
        xdotool("key", "Return")
        drag(session, editor, "mix", "Source 1 Azimuth", [0, 45, 90])
        save_with_the_keyboard()

    state = saved_states(ardour.song)["mix"]
    assert state.fields["names"] == {"1": 18 * "s"}
    assert state.parameters["azimuth_1"] == pytest.approx(90, abs=2)
    assert 'name="solo" value="1"' not in ardour.song.read_text()


def test_a_tracks_editor_shrinks_to_its_minimum_and_moves_a_track_that_was_never_opened(ardour):
    ardour.make("plain_tracks")
    with on_screen(ardour) as session:
        editor, frame = session.open_editor(), Window.wait_for("by Earfield")
        xdotool("windowsize", frame.id, 1200, 850)
        wait_for("the editor to grow", lambda: editor.size()[0] == 1200)
        xdotool("windowsize", frame.id, 300, 300)
        wait_for("the editor to shrink", lambda: editor.size() == (900, 600))
        editor.wait_for_text("Azimuth")
        editor.point(424, 131, "click", 1)
        editor.wait_for_text("Track 2")
        drag(session, editor, "voice", "Azimuth", [0, 45, 90])
        save_with_the_keyboard()

    mix, voice = saved_states(ardour.song).values()
    assert [mix.parameters["azimuth"], voice.parameters["azimuth"]] == pytest.approx([0, 90], abs=2)
    assert mix.scene_id == voice.scene_id


@pytest.mark.parametrize("plugin", ["Earfield Track", "Earfield"])
def test_the_editor_warns_while_a_mono_track_has_strict_io(ardour, plugin):
    ardour.make("empty")
    with on_screen(ardour) as session:
        session.add_audio_track(write_stem(ardour.home, "guitar", 2), plugin, has_strict_io=True)
        editor = session.open_editor()
        wait_for("the warning", lambda: "Strict" in editor.text())
        (ardour.home / "warning.png").write_bytes(editor.screenshot())

        session.do("set_strict_io", "guitar", False)
        wait_for("the warning to go", lambda: "Strict" not in editor.text())
        assert "Azimuth" in editor.text()

"""Loading a preset with another room, which changes the tail while Ardour holds its engine's lock."""

import pytest

from editor import ROOMS
from session import on_screen


def load_hall(ardour, presets, scenario, is_editor_open):
    """Returns the saved states from before and after. A hang ends in a `TimeoutError`."""
    ardour.presets.symlink_to(presets)
    ardour.make(scenario)
    with on_screen(ardour) as session:
        if is_editor_open:
            session.open_editor()
        session.play_until(0.5)
        session.stop_and_rewind()
        before = session.save()
        session.do("load_preset", "mix", "hall")
        session.play_until(1)
        session.stop_and_rewind()
        return before, session.save()


@pytest.mark.parametrize("is_editor_open", [False, True])
def test_earfield_takes_a_presets_room_and_ardour_plays_on(ardour, presets, is_editor_open):
    _, after = load_hall(ardour, presets, "plain", is_editor_open)
    assert after["mix"].parameters["azimuth_1"] == pytest.approx(110)
    assert after["mix"].room == ROOMS["hall"]


@pytest.mark.parametrize("is_editor_open", [False, True])
def test_a_track_takes_only_a_presets_place_and_ardour_plays_on(ardour, presets, is_editor_open):
    before, after = load_hall(ardour, presets, "plain_tracks", is_editor_open)
    assert [state.parameters["azimuth"] for state in after.values()] == pytest.approx([110, 0])
    for state in after.values():
        assert (state.scene_id, state.listener) == (before["mix"].scene_id, before["mix"].listener)

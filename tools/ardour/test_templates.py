"""Ardour does not say why it loads a state, so another project's template starts its own scene."""

from ardour import Ardour
from editor import ROOMS, choose_room
from screen import wait_for
from session import on_screen


def test_one_click_brings_a_track_from_another_projects_template_into_the_scene(ardour, tmp_path):
    other_project = Ardour(tmp_path / "other")
    other_project.make("plain_tracks")
    with on_screen(other_project) as session:
        template = session.save_template("voice")

    ardour.make("plain_tracks")
    with on_screen(ardour) as session:
        editor = session.open_editor()
        choose_room(session, editor, "chamber")
        before = session.save()["mix"]
        session.do("add_track_from_template", "guest", template)
        apart = session.save()
        assert apart["guest"].scene_id != before.scene_id
        assert apart["mix"].listener == before.listener

        editor.click_text("Bring here")
        wait_for("the track to join", lambda: session.save()["guest"].scene_id == before.scene_id)
        assert [state.room for state in session.save().values()] == 3 * [ROOMS["chamber"]]

import pytest

from ardour import Ardour
from editor import azimuth_value, choose_room
from session import on_screen


@pytest.fixture
def ardour(tmp_path):
    return Ardour(tmp_path)


@pytest.fixture(scope="session")
def presets(tmp_path_factory):
    """A folder with the preset "hall" for each plugin, from other projects: a hall, and 110°."""
    folder = tmp_path_factory.mktemp("presets")
    for scenario, azimuth in ("plain_tracks", "Azimuth"), ("plain", "Source 1 Azimuth"):
        ardour = Ardour(tmp_path_factory.mktemp(scenario))
        ardour.presets.symlink_to(folder)
        ardour.make(scenario)
        with on_screen(ardour) as session:
            session.do("set_value", "mix", azimuth, azimuth_value(110))
            choose_room(session, session.open_editor(), "hall")
            session.do("save_preset", "mix", "hall")
    return folder

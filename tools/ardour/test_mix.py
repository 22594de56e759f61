"""A whole mix, from importing eight stems to the bounce."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from ardour import RATE, Ardour
from ears import error_db, level_differences_db
from editor import ROOMS, azimuth_value, choose_room, drag, wait_for_room
from music import INSTRUMENTS, write_stem
from reference import render
from screen import wait_for
from session import on_screen
from states import saved_states

ROOM = "chamber"
# Enough for the circle on a busy machine. Only as much as the circle took is bounced.
STEM_SECONDS = 90
# Before the circle, and again once the room has forgotten it.
STILL_SECONDS, ROOM_TAIL_SECONDS = 4, 2
# The azimuth, elevation and width in degrees, and the distance as a share of its range.
PLACES = {
    "kick": (-45, -20, 0, 0.4),
    "snare": (40, 10, 0, 0.45),
    "bass": (150, -30, 0, 0.5),
    "guitar": (75, 0, 0, 0.35),
    "bells": (-130, 50, 0, 0.6),
    "piano": (-70, 5, 40, 0.45),
    "strings": (-160, 25, 90, 0.55),
    "from template": (120, 40, 0, 0.3),
    "piano 1": (55, -10, 20, 0.5),
}
STEM_OF_ADDED_TRACK = {"from template": "bells", "piano 1": "piano"}
# Once round to the left, from the front. The steps straddle 180°.
CIRCLE = [0, *range(9, 360, 6), 360]
# Ardour records at 1024, so only at another size does a buffer end within the lane's ramp from
# +180° to -180°.
BUFFER_SIZES = [64, 1024, 4096]


@dataclass
class Mix:
    ardour: Ardour
    # The tracks' states, by the step after which they were saved.
    saves: dict
    # The recorded lane of the shaker.
    lane_seconds: np.ndarray
    lane_degrees: np.ndarray
    # By buffer size, and each `seconds` long.
    bounces: dict
    seconds: int

    def sources(self, lane_degrees):
        """The reopened project as the command's sources, with the shaker first."""
        sources = []
        for track, state in self.saves["reopening"].items():
            keys = "azimuth", "elevation", "distance", "width", "centre"
            source = {key: state.parameters[key] for key in keys}
            sources.append(source | {"file": f"{STEM_OF_ADDED_TRACK.get(track, track)}.wav"})
        points = zip(self.lane_seconds, lane_degrees, strict=True)
        sources[0]["path"] = [{"time": time, "azimuth": degrees} for time, degrees in points]
        return sources

    def render(self, sources):
        return render(self.ardour.home, ROOM, sources)[:, : self.seconds * RATE]


def place(session, track):
    azimuth, elevation, width, distance = PLACES[track]
    session.do("set_value", track, "Azimuth", azimuth_value(azimuth))
    session.do("set_value", track, "Elevation", 0.5 + elevation / 180)
    session.do("set_value", track, "Width", width / 180)
    session.do("set_value", track, "Distance", distance)


def record_shaker(session, editor, from_seconds, azimuths):
    """Returns the lane after the take, and the time by which the take had ended."""
    session.play_until(from_seconds)
    drag(session, editor, "shaker", "Azimuth", azimuths)
    wait_for("the touch to end", lambda: not session.ask("is_touched", "shaker", "Azimuth"))
    end_seconds = session.ask("playhead") / RATE
    session.stop_and_rewind()
    return session.ask("read_lane", "shaker", "Azimuth"), end_seconds


@pytest.fixture(scope="module")
def mix(tmp_path_factory, presets):
    ardour, saves = Ardour(tmp_path_factory.mktemp("mix")), {}
    ardour.presets.symlink_to(presets)
    ardour.make("empty")
    with on_screen(ardour) as session:
        for track in INSTRUMENTS:
            session.add_audio_track(write_stem(ardour.home, track, STEM_SECONDS), "Earfield Track")
            if track in PLACES:
                place(session, track)
        session.do("set_value", "shaker", "Width", 0)
        # From before there is a room, so that the template's listener is out of date.
        template = session.save_template("guitar")
        editor = session.open_editor()
        choose_room(session, editor, ROOM)
        saves["the room"] = session.save()

        session.do("load_preset", "snare", "hall")
        session.do("set_value", "snare", "Width", 0)
        saves["the preset"] = session.save()

        session.do("add_track_from_template", "from template", template)
        saves["the template"] = session.save()
        session.do("import_audio", ardour.home / "bells.wav", "from template")
        place(session, "from template")

        session.duplicate("piano")
        saves["the duplicate"] = session.save()
        place(session, "piano 1")

        choose_room(session, editor, "hall")
        saves["another room"] = session.save()
        editor.click_text("Undo")
        wait_for_room(session, ROOM)
        saves["the editor's undo"] = session.save()

        session.do("set_automation_mode", "shaker", "Azimuth", "Touch")
        lane, end_seconds = record_shaker(session, editor, STILL_SECONDS + 0.5, CIRCLE)
        saves["the circle"] = session.save()

        spoiled_lane, _ = record_shaker(session, editor, 1, [0, -10, -20, -30])
        assert spoiled_lane != lane
        session.do("menu_action", "Editor", "undo")
        assert session.ask("read_lane", "shaker", "Azimuth") == lane
        saves["Ardour's undo"] = session.save()

    seconds = math.ceil(end_seconds) + ROOM_TAIL_SECONDS + STILL_SECONDS
    assert seconds < STEM_SECONDS, "the machine was too busy to draw the circle in time"
    bounces = {size: ardour.bounce(seconds, size) for size in BUFFER_SIZES}
    saves["reopening"] = saved_states(ardour.song)
    # Ardour ends a lane with a point at the end of time.
    samples, values = np.array([point for point in lane if point[0] < seconds * RATE]).T
    return Mix(ardour, saves, samples / RATE, (values - 0.5) * 360, bounces, seconds)


def test_the_project_is_one_scene_after_every_step(mix):
    first = mix.saves["the room"]["shaker"]
    for step, states in mix.saves.items():
        for track, state in states.items():
            where = f"{track}, after {step}"
            assert state.scene_id == first.scene_id, where
            assert state.listener == states["shaker"].listener, where
            assert state.room == ROOMS["hall" if step == "another room" else ROOM], where
    assert [len(states) for states in mix.saves.values()] == [8, 8, 9, *6 * [10]]


def test_every_track_is_reopened_where_it_was_put(mix):
    # The preset has moved the snare.
    for track, (*angles, _) in (PLACES | {"snare": (110, 0, 0, None)}).items():
        reopened = mix.saves["reopening"][track].parameters
        keys = "azimuth", "elevation", "width"
        assert [reopened[key] for key in keys] == pytest.approx(angles, abs=0.001), track
        assert reopened == pytest.approx(mix.saves["Ardour's undo"][track].parameters), track


def test_the_template_and_the_duplicate_come_with_their_originals_values(mix):
    template, duplicate = mix.saves["the template"], mix.saves["the duplicate"]
    assert template["from template"].parameters == pytest.approx(template["guitar"].parameters)
    assert duplicate["piano 1"].parameters == pytest.approx(duplicate["piano"].parameters)


@pytest.mark.parametrize("buffer_size", BUFFER_SIZES)
def test_the_bounce_matches_the_commands_render_where_nothing_moves(mix, buffer_size):
    rendered = mix.render(mix.sources(np.unwrap(mix.lane_degrees, period=360)))
    for name, part in {
        "before": np.s_[:, : STILL_SECONDS * RATE],
        "after": np.s_[:, -STILL_SECONDS * RATE :],
    }.items():
        error = error_db(mix.bounces[buffer_size][part], rendered[part])
        print(f"{name} the circle, the bounce and the render differ by {error:.1f} dB")
        assert error < -60


@pytest.mark.parametrize("buffer_size", BUFFER_SIZES)
def test_the_recorded_circle_does_not_swing_through_the_front_behind_the_head(mix, buffer_size):
    short_way = np.unwrap(mix.lane_degrees, period=360)
    assert short_way[-1] - short_way[0] == pytest.approx(360, abs=2)
    [wrap] = np.flatnonzero(np.diff(mix.lane_degrees) < -180)
    seconds, degrees = mix.lane_seconds[wrap : wrap + 2], mix.lane_degrees[wrap : wrap + 2]
    print(f"the lane goes from {degrees[0]:.0f}° to {degrees[1]:.0f}° in {np.ptp(seconds):.3f} s")
    behind = np.s_[:, round((seconds[0] - 0.02) * RATE) : round((seconds[1] + 0.05) * RATE)]

    # A swing through the front passes both ears, each for a few milliseconds.
    def widest_lean_db(ears):
        return abs(level_differences_db(ears[behind], RATE // 200)).max()

    # Without the still tracks, the bounce is the shaker alone.
    shaker, *still_sources = mix.sources(short_way)
    bounced = mix.bounces[buffer_size] - mix.render(still_sources)
    passing, swinging = mix.render([shaker]), mix.render(mix.sources(mix.lane_degrees)[:1])
    leans = [widest_lean_db(ears) for ears in (bounced, passing, swinging)]
    print("one ear leads by {:.1f} dB; rendered behind {:.1f}, in front {:.1f}".format(*leans))
    assert widest_lean_db(swinging) > 4.5, "the measure is deaf to a swing"
    assert widest_lean_db(bounced) < 2

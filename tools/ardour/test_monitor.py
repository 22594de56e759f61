"""A mix with Earfield Monitor on the master bus."""

import pytest

from states import saved_states
from test_routing import assert_crosses


def test_a_lane_on_the_monitors_yaw_turns_every_track_and_compare_stereo_is_not_bounced(ardour):
    ardour.make("monitor")
    ears = ardour.bounce()
    # The head turns from the right to the left, so what is ahead goes from the left to the right.
    assert_crosses(ears, 3000, 1)
    assert_crosses(ears, 4000, 1)
    states = saved_states(ardour.song)
    assert len({state.scene_id for state in states.values()}) == 1
    assert states["Master"].parameters["compare_stereo"]


def test_a_monitor_that_is_added_with_no_window_keeps_the_scenes_room(ardour):
    ardour.make("second_monitor")
    ardour.bounce()
    for state in saved_states(ardour.song).values():
        assert state.room[0] == pytest.approx(6)

"""Automation sounds where its lane has it, whatever Ardour's buffer size."""

import pytest

from ardour import RATE
from ears import error_db
from editor import azimuth_value
from music import write_stem
from session import on_screen

SECONDS = 4
# Seconds and degrees: two jumps, a flick that fits within one long buffer, and a sweep.
AZIMUTHS = [(0, 60), (0.745, 60), (0.746, -60), (1.3, -60), (1.301, 90), (1.33, 90), (1.331, -60)]
AZIMUTHS += [(2.8, -60), (3.6, 100)]
# Seconds and shares of the range: a step, and a cut that fits within one long buffer.
GAINS = [(0, 0.6), (1.76, 0.6), (1.761, 0.8), (2.32, 0.8), (2.321, 0), (2.35, 0), (2.351, 0.8)]


@pytest.mark.parametrize(("plugin", "prefix"), [("Earfield Track", ""), ("Earfield", "Source 1 ")])
def test_a_bounce_at_a_buffer_of_4096_matches_one_at_64(ardour, plugin, prefix):
    ardour.make("empty")
    with on_screen(ardour) as session:
        session.add_audio_track(write_stem(ardour.home, "guitar", SECONDS), plugin)
        session.save()
    without_lanes = ardour.bounce(SECONDS)

    azimuths = [(seconds, azimuth_value(degrees)) for seconds, degrees in AZIMUTHS]
    with on_screen(ardour) as session:
        for parameter, lane in ("Azimuth", azimuths), ("Gain", GAINS):
            points = [(round(seconds * RATE), value) for seconds, value in lane]
            session.do("draw_lane", "guitar", prefix + parameter, points)
        session.save()
    short, long = (ardour.bounce(SECONDS, buffer_size) for buffer_size in (64, 4096))

    print(f"{plugin}: the bounces at 4096 and 64 differ by {error_db(long, short):.1f} dB")
    assert error_db(short, without_lanes) > -6
    assert error_db(long, short) < -60

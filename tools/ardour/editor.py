"""What a user does in Earfield's editor, at the size at which Ardour opens it."""

import math
from collections.abc import Sequence

from screen import Window, wait_for, xdotool
from session import Session

# The level in dB, the size in metres and the decay in seconds.
ROOMS = {"chamber": [-12, 12, 1], "hall": [-12, 24, 2]}
# In pixels, in the view from above.
HEAD_X, HEAD_Y, ONE_METRE = 200, 227, 92


def azimuth_value(degrees: float) -> float:
    """As the host counts it, from 0 to 1."""
    return 0.5 + degrees / 360


def wait_for_room(session: Session, room: str) -> None:
    def has_room() -> bool:
        return next(iter(session.save().values())).room == ROOMS[room]

    wait_for(f"the {room}", has_room)


def choose_room(session: Session, editor: Window, room: str) -> None:
    editor.click_text("Headphones Room")
    editor.click_text(room)
    wait_for_room(session, room)


def drag(
    session: Session, editor: Window, track: str, parameter: str, azimuths: Sequence[float]
) -> None:
    """Drags the puck at 1 m and the first of `azimuths` through the others, which Ardour must get."""

    def point(degrees: float, *then: object) -> None:
        angle = math.radians(degrees)
        x, y = HEAD_X - ONE_METRE * math.sin(angle), HEAD_Y - ONE_METRE * math.cos(angle)
        editor.point(x, y, *then)

    def wait_for_azimuth(degrees: float) -> None:
        def has_arrived() -> bool:
            turns = session.ask("get_value", track, parameter) - azimuth_value(degrees)
            return abs(math.remainder(turns, 1)) < 2 / 360

        wait_for(f"an azimuth of {degrees}", has_arrived)

    start, *others = azimuths
    # The first step stays on the puck, in case the editor sees it in the same frame as the press.
    first_step = start + math.copysign(5, others[0] - start)
    point(start, "mousedown", 1)
    try:
        for degrees in first_step, *others:
            point(degrees)
            wait_for_azimuth(degrees)
    finally:
        xdotool("mouseup", 1)

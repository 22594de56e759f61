"""Ardour closes an editor by unmapping its window, and tells the plugin nothing."""

import re
import time
from pathlib import Path

import numpy as np

from screen import Window, xdotool
from session import on_screen


def drawing_work(process):
    """How often the threads of Mesa's software renderer have run: for each frame, and never else."""
    statuses = (path.read_text() for path in Path(f"/proc/{process}/task").glob("*/status"))
    pattern = re.compile(r"Name:\tllvmpipe.*\nvoluntary_ctxt_switches:\t(\d+)", re.DOTALL)
    return sum(int(found[1]) for found in map(pattern.match, statuses) if found)


def green_pixels(window):
    """Ardour's meters add to them while there is sound."""
    pixels = window.screenshot("format=rgb24", codec="rawvideo")
    red, green, _ = np.frombuffer(pixels, np.uint8).reshape(-1, 3).T
    return np.sum(green.astype(int) - red > 80)


def test_closing_the_editor_stops_its_drawing_and_the_test_sound(ardour):
    ardour.make("plain")
    with on_screen(ardour) as session:
        main, editor = session.window, session.open_editor()
        process, silence = session.program.pid, green_pixels(main)

        def wait_for(is_drawing, is_sounding):
            for _ in range(20):
                before = drawing_work(process)
                time.sleep(2)
                work, meters = drawing_work(process) - before, green_pixels(main) - silence
                if (work > 0, meters > 1000) == (is_drawing, is_sounding):
                    return
            raise TimeoutError(f"the renderer ran {work} times, and the meters lit {meters} pixels")

        head_a = 520, 399
        editor.click_text("Compare")
        editor.click_text("Compare 4 heads")
        wait_for(is_drawing=True, is_sounding=True)
        xdotool("windowactivate", "--sync", Window.wait_for("by Earfield").id, "key", "alt+F4")
        wait_for(is_drawing=False, is_sounding=False)

        assert session.open_editor() == editor, "Ardour has kept the editor's window"
        wait_for(is_drawing=True, is_sounding=False)
        editor.point(*head_a, "click", 1)
        wait_for(is_drawing=True, is_sounding=True)

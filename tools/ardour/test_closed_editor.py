"""Ardour closes an editor by unmapping its window, and tells the plugin nothing."""

import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np

from ardour import Ardour
from test_ardour import open_editor, point, window, xdotool


def drawing_work(process):
    """How often the threads of Mesa's software renderer have run: for each frame, and never else."""
    statuses = (path.read_text() for path in Path(f"/proc/{process}/task").glob("*/status"))
    pattern = re.compile(r"Name:\tllvmpipe.*\nvoluntary_ctxt_switches:\t(\d+)", re.DOTALL)
    return sum(int(found[1]) for found in map(pattern.match, statuses) if found)


def green_pixels(main):
    """Ardour's meters add to them while there is sound."""
    grab = ["ffmpeg", "-v", "fatal", "-f", "x11grab", "-draw_mouse", "0", "-window_id", main]
    grab += ["-i", os.environ["DISPLAY"], "-frames:v", "1", "-pix_fmt", "rgb24", "-f", "rawvideo"]
    red, green, _ = np.frombuffer(subprocess.check_output([*grab, "-"]), np.uint8).reshape(-1, 3).T
    return np.sum(green.astype(int) - red > 80)


def test_closing_the_editor_stops_its_drawing_and_the_test_sound(tmp_path):
    ardour = Ardour(tmp_path)
    ardour.make("plain")
    with ardour.on_screen():
        main, editor = open_editor(238)
        process, silence = xdotool("getwindowpid", main).strip(), green_pixels(main)

        def wait_for(is_drawing, is_sounding):
            for _ in range(20):
                before = drawing_work(process)
                time.sleep(2)
                work, meters = drawing_work(process) - before, green_pixels(main) - silence
                if (work > 0, meters > 1000) == (is_drawing, is_sounding):
                    return
            raise TimeoutError(f"the renderer ran {work} times, and the meters lit {meters} pixels")

        compare_tab, start, head_a = (502, 331), (470, 428), (520, 399)
        for place in compare_tab, start:
            point(editor, *place, "click", 1)
        wait_for(is_drawing=True, is_sounding=True)
        xdotool("windowactivate", "--sync", window("by Earfield"), "key", "alt+F4")
        wait_for(is_drawing=False, is_sounding=False)

        point(main, 340, 238, "click", "--repeat", 2, "--delay", 60, 1)
        assert window("^Earfield$") == editor, "Ardour has kept the editor's window"
        xdotool("windowmove", window("by Earfield"), 0, 0, "sleep", 1)
        wait_for(is_drawing=True, is_sounding=False)
        point(editor, *head_a, "click", 1)
        wait_for(is_drawing=True, is_sounding=True)

"""Windows on the X screen: finding them, reading their text, and using the mouse in them."""

import csv
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

# Long enough for a busy machine. Only a failing test waits this long.
PATIENCE_SECONDS = 60
# Tesseract reads small text only when it is enlarged.
ENLARGEMENT = 3
# Turns light text on any dark grey into black text on white.
AS_PRINT = f"scale=iw*{ENLARGEMENT}:-1:flags=lanczos,format=gray,lut=c0=255-3*(val-70)"

Result = TypeVar("Result")


def wait_for(what: str, attempt: Callable[[], Result | None]) -> Result:
    """Repeats `attempt` until its result is true, and returns that result."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := attempt()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.02)
    return result


def xdotool(*words: object) -> str:
    command = ["xdotool", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


@dataclass
class Word:
    """A word on the screen, and its middle in pixels from the window's top left corner."""

    text: str
    x: int
    y: int


@dataclass
class Window:
    id: str

    @staticmethod
    def find(title_pattern: str) -> "Window | None":
        ids = xdotool("search", "--onlyvisible", "--name", title_pattern).split()
        return Window(ids[0]) if ids else None

    @staticmethod
    def wait_for(title_pattern: str) -> "Window":
        return wait_for(f"the window {title_pattern}", lambda: Window.find(title_pattern))

    def size(self) -> tuple[int, int]:
        width, height = xdotool("getwindowgeometry", self.id).split()[-1].split("x")
        return int(width), int(height)

    def point(self, x: float, y: float, *then: object) -> None:
        """Moves the mouse, and `then` runs further commands of xdotool."""
        xdotool("mousemove", "--window", self.id, round(x), round(y), *then)

    def screenshot(self, filters: str = "null", codec: str = "png") -> bytes:
        """The picture after ffmpeg's `filters`, in one of its codecs."""
        grab = ["-f", "x11grab", "-draw_mouse", "0", "-window_id", self.id]
        picture = ["-frames:v", "1", "-vf", filters, "-c:v", codec, "-f", "image2pipe", "-"]
        command = ["ffmpeg", "-v", "error", *grab, "-i", os.environ["DISPLAY"], *picture]
        return subprocess.check_output(command, stdin=subprocess.DEVNULL)

    def words(self) -> list[Word]:
        """What Tesseract reads in a screenshot of light text on a dark ground."""
        picture = self.screenshot(AS_PRINT)
        table = subprocess.run(
            ["tesseract", "-", "-", "--psm", "11", "tsv"],
            input=picture,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            capture_output=True,
            check=True,
        ).stdout.decode()
        return [
            Word(
                row["text"],
                x=(int(row["left"]) + int(row["width"]) // 2) // ENLARGEMENT,
                y=(int(row["top"]) + int(row["height"]) // 2) // ENLARGEMENT,
            )
            for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
            if row["text"].strip()
        ]

    def text(self) -> str:
        return " ".join(word.text for word in self.words())

    def wait_for_text(self, phrase: str) -> Word:
        """Returns the last word of `phrase`, once the window shows the phrase on one line."""

        def last_word() -> Word | None:
            words = sorted(self.words(), key=lambda word: word.x)
            for index, word in enumerate(words):
                line = [each.text for each in words[: index + 1] if abs(each.y - word.y) < 6]
                # Tesseract misses some spaces, so none count.
                if "".join(line).endswith(phrase.replace(" ", "")):
                    return word
            return None

        return wait_for(f"the text '{phrase}'", last_word)

    def click_text(self, phrase: str) -> None:
        """Clicks the last word of `phrase`. The words before it tell it from others like it."""
        word = self.wait_for_text(phrase)
        self.point(word.x, word.y, "click", 1)
        # A mouse that stayed would bring up a tooltip over other text.
        self.point(1, 1)


WHOLE_SCREEN = Window("0")

"""A project that is open in Ardour's own window, worked by the mouse and by `steps.lua`."""

import base64
import json
import re
import subprocess
import xml.etree.ElementTree as xml
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ardour import RATE, Ardour, lua_source
from screen import WHOLE_SCREEN, Window, wait_for, xdotool
from states import State, saved_states

# One bit for each signal that a hook can ask for, the last signal first. The last but one is the
# timer of 100 ms. Ardour ignores the spare zeros.
TIMER_SIGNAL = "01".ljust(128, "0")
# Clear of the editor, which goes to the screen's corner.
MAIN_WINDOW_X = 1300
# In the mixer, the place after the first strip's fader.
FIRST_PLUGIN = 340, 233


def _to_lua(value: object) -> str:
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(_to_lua, value)) + "}"
    return json.dumps(str(value) if isinstance(value, Path) else value)


class Session:
    def __init__(self, ardour: Ardour, program: subprocess.Popen[bytes]) -> None:
        self.ardour, self.program = ardour, program
        self._run(lua_source("steps.lua"))
        self.window = Window.wait_for("song - Ardour")
        xdotool("windowsize", self.window.id, 1348, 713)
        xdotool("windowmove", "--sync", self.window.id, MAIN_WINDOW_X, 0)

    def _run(self, code: str) -> str:
        """Has `remote.lua` run `code` on the thread of Ardour's window."""
        draft, reply = self.ardour.home / "request.part", self.ardour.home / "reply"
        draft.write_text(code)
        draft.rename(draft.with_suffix(""))
        wait_for(
            f"Ardour to {code[:80]}", lambda: reply.exists() or self.program.poll() is not None
        )
        assert reply.exists(), f"Ardour has ended with code {self.program.returncode}"
        status, _, result = reply.read_text().partition("\n")
        reply.unlink()
        assert status == "ok", result
        return result

    def do(self, step: str, *arguments: object) -> None:
        """Calls a function of `steps.lua`."""
        self._run(f"{step}({', '.join(map(_to_lua, arguments))})")

    def ask(self, step: str, *arguments: object) -> Any:
        """Calls a function of `steps.lua` that returns a number, a Boolean or JSON."""
        return json.loads(self._run(f"return {step}({', '.join(map(_to_lua, arguments))})"))

    def save(self) -> dict[str, State]:
        self.do("save")
        return saved_states(self.ardour.song)

    def play_until(self, seconds: float) -> None:
        """Returns with the transport still rolling."""
        self.do("play")
        wait_for("the playhead", lambda: self.ask("playhead") >= seconds * RATE)

    def stop_and_rewind(self) -> None:
        self.do("stop")
        wait_for("the transport to stop", lambda: not self.ask("is_playing"))
        self.do("rewind")
        wait_for("the transport to rewind", lambda: self.ask("playhead") == 0)

    def add_audio_track(self, file: Path, plugin: str, has_strict_io: bool = False) -> None:
        """The track is named after the file."""
        self.do("import_audio", file)
        self.do("set_strict_io", file.stem, has_strict_io)
        self.do("add_earfield", file.stem, plugin)

    def save_template(self, track: str) -> Path:
        """A track template is the track's part of the project's file. Lua cannot ask for one."""
        self.save()
        template = self.ardour.home / f"{track}.template"
        element = xml.parse(self.ardour.song).find(f"Routes/Route[@name='{track}']")
        xml.ElementTree(element).write(template)
        return template

    def duplicate(self, track: str) -> None:
        """The copy is named `track` and " 1"."""
        self.do("select_track", track)
        self.do("menu_action", "Main", "duplicate-routes")
        dialog = Window.wait_for("^Duplicate Tracks")
        dialog.wait_for_text("Copy playlist")
        # The OK button is in the corner.
        width, height = dialog.size()
        dialog.point(width - 60, height - 28, "click", 1)
        wait_for("the duplicate", lambda: f"{track} 1" in self.save())

    def open_editor(self) -> Window:
        """Opens the plugin of the mixer's first strip, and waits until it is drawn."""
        self.do("menu_action", "Common", "show-mixer")
        self.window.wait_for_text("Favorite Plugins")
        self.window.point(*FIRST_PLUGIN, "click", "--repeat", 2, "--delay", 60, 1)
        editor = Window.wait_for("^Earfield$")
        xdotool("windowmove", "--sync", Window.wait_for("by Earfield").id, 0, 0)
        editor.wait_for_text("Azimuth")
        return editor


def _install_remote_hook(ardour: Ardour) -> None:
    script = f"s = {{ n = 'remote', s = '', f = [==[{lua_source('remote.lua')}]==] }}"
    (ardour.settings / "ui_scripts").write_text(
        f"""<UIScripts><ActionHooks>
          <LuaCallback lua="Lua 5.3" id="900000" name="remote" signals="{TIMER_SIGNAL}"
            >{base64.b64encode(script.encode()).decode()}</LuaCallback>
        </ActionHooks></UIScripts>"""
    )


@contextmanager
def on_screen(ardour: Ardour) -> Iterator[Session]:
    """Opens the project under a window manager. Leaving ends Ardour without saving."""
    _install_remote_hook(ardour)
    # The hints name the engine otherwise than the settings do, which would bring up a dialog.
    ardour.song.write_text(re.sub("<EngineHints[^>]*>", "", ardour.song.read_text()))
    with ExitStack() as stack:
        log = stack.enter_context((ardour.home / "ardour.log").open("a"))
        for command in ["openbox"], ["ardour", "--no-announcements", "-n", str(ardour.song)]:
            program = subprocess.Popen(command, env=ardour.environment, stdout=log, stderr=log)
            stack.enter_context(program)
            stack.callback(program.kill)
        try:
            yield Session(ardour, program)
        except Exception as failure:
            picture = ardour.home / "failure.png"
            picture.write_bytes(WHOLE_SCREEN.screenshot())
            failure.add_note(f"The screen is in {picture}")
            raise

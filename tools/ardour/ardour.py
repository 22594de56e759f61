"""Debian's Ardour with the built VST3 bundle, in a home folder of its own."""

import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as xml
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

RATE = 48000
TICKS_A_SECOND = 282_240_000
BUNDLES = Path(os.environ.get("EARFIELD_BUNDLES", Path(__file__).parents[2] / "target" / "bundled"))

# Without a cache version, Ardour discards what its scanner has found.
CONFIG = """<Ardour>
  <Config>
    <Option name="plugin-cache-version" value="7002"/>
    <Option name="hide-dummy-backend" value="0"/>
    <Option name="try-autostart-engine" value="1"/>
  </Config>
  <Extra><AudioMIDISetup><EngineStates>
    <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device=""
      output-device="" sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0"
      output-latency="0" input-channels="0" output-channels="0" active="1" use-buffered-io="0"
      midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
  </EngineStates></AudioMIDISetup></Extra>
</Ardour>"""


class Ardour:
    def __init__(self, home: Path) -> None:
        self.home, self.project = home, home / "project"
        self.song = self.project / "song.ardour"
        self.version = max(Path("/usr/lib").glob("ardour[0-9]*")).name
        programs = Path("/usr/lib") / self.version
        self.environment = os.environ | {"HOME": str(home), "PROJECT": str(self.project)}
        self.settings = home / ".config" / self.version
        self.settings.mkdir(parents=True)
        (self.settings / "config").write_text(CONFIG)
        # These two spare the first-run wizard, and a warning about locked memory.
        (self.settings / f".a{self.version.removeprefix('ardour')}").touch()
        (self.settings / "instant.xml").write_text("<instant><no-memory-warning/></instant>")
        bundle = shutil.copytree(BUNDLES / "Earfield.vst3", home / ".vst3" / "Earfield.vst3")
        # A scan counts only if it is at least a second newer than the library.
        for library in bundle.rglob("*.so"):
            os.utime(library, (1e9, 1e9))
        self._run(programs / "ardour-vst3-scanner", "-f", bundle, LD_LIBRARY_PATH=str(programs))

    def _run(self, *command: str | Path, **variables: str) -> str:
        """Ardour's tools sometimes hang or crash on quitting, so only their results count."""
        limited = ["timeout", "--kill-after=2", "60", *map(str, command)]
        environment = self.environment | variables
        done = subprocess.run(limited, env=environment, capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    def make(self, scenario: str) -> None:
        """Saves a project of `projects.lua`."""
        script = Path(__file__).with_name("projects.lua")
        printed = self._run(f"{self.version}-lua", script, SCENARIO=scenario)
        assert self.song.exists() and "Error:" not in printed, printed

    @contextmanager
    def on_screen(self) -> Iterator[None]:
        """Opens the project in Ardour's own window, under a window manager."""
        # The hints name the engine otherwise than the settings do, which would bring up a dialog.
        self.song.write_text(re.sub("<EngineHints[^>]*>", "", self.song.read_text()))
        with ExitStack() as stack:
            for command in ["openbox"], ["ardour", "--no-announcements", "-n", str(self.song)]:
                program = stack.enter_context(subprocess.Popen(command, env=self.environment))
                stack.callback(program.kill)
            yield

    def bounce(self) -> NDArray[np.float64]:
        """Reopens the project, and exports its first two seconds."""
        tree, output = xml.parse(self.song), self.home / "bounce.wav"
        span = {"name": "session", "start": "a0", "end": f"a{2 * TICKS_A_SECOND}"}
        for locations in tree.findall("Locations"):
            xml.SubElement(
                locations, "Location", span, id="1000000", flags="IsSessionRange", locked="0"
            )
        tree.write(self.song)
        # The exporter sometimes gives nothing.
        for _ in range(5):
            self._run(f"{self.version}-export", "-b", "float", "-o", output, self.project, "song")
            ears = np.array(soundfile.read(output)[0].T if output.exists() else np.zeros((2, 0)))
            if ears.shape[1] >= 2 * RATE and ears.any():
                return ears
        raise TimeoutError("Ardour exported nothing")

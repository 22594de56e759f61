"""Debian's Ardour with the built VST3 bundle, in a home folder of its own."""

import os
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

RATE = 48000
BUNDLES = Path(os.environ.get("EARFIELD_BUNDLES", Path(__file__).parents[2] / "target" / "bundled"))

# Without a cache version, Ardour discards what its scanner has found.
CONFIG = """<Ardour>
  <Config>
    <Option name="plugin-cache-version" value="7002"/>
    <Option name="hide-dummy-backend" value="0"/>
    <Option name="try-autostart-engine" value="1"/>
    <Option name="periodic-safety-backups" value="0"/>
  </Config>
  <Extra><AudioMIDISetup><EngineStates>
    <State backend="None (Dummy)" driver="Normal Speed" device="Silence" input-device=""
      output-device="" sample-rate="48000" buffer-size="1024" n-periods="0" input-latency="0"
      output-latency="0" input-channels="0" output-channels="0" active="1" use-buffered-io="0"
      midi-option="No MIDI I/O" lru="1"><MIDIDevices/></State>
  </EngineStates></AudioMIDISetup></Extra>
</Ardour>"""

# Ardour has a format of 32-bit floats, but no export preset that uses it.
EXPORT_PRESET_ID = "0e7f1e1d-0000-4000-8000-000000000001"
EXPORT_PRESET = f"""<ExportPreset id="{EXPORT_PRESET_ID}" name="Floats">
  <ExportFormat id="20b4ab09-6452-4cb3-bd66-b921cdbd2942"/>
</ExportPreset>"""


def lua_source(name: str) -> str:
    return Path(__file__).with_name(name).read_text()


class Ardour:
    def __init__(self, home: Path) -> None:
        self.home, self.project = home, home / "project"
        self.song = self.project / "song.ardour"
        self.presets = home / ".vst3" / "presets"
        self.version = max(Path("/usr/lib").glob("ardour[0-9]*")).name
        programs = Path("/usr/lib") / self.version
        self.environment = os.environ | {"HOME": str(home), "PROJECT": str(self.project)}
        self.settings = home / ".config" / self.version
        self.settings.mkdir(parents=True)
        (self.settings / "config").write_text(CONFIG)
        (self.settings / "export").mkdir()
        (self.settings / "export" / "floats.preset").write_text(EXPORT_PRESET)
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
        limited = ["timeout", "--kill-after=2", "120", *map(str, command)]
        environment = self.environment | variables
        done = subprocess.run(limited, env=environment, capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    def _run_lua(self, name: str, **variables: str) -> str:
        """Runs a script of this folder without Ardour's window. Returns what Ardour printed."""
        script = self.home / name
        script.write_text(lua_source("steps.lua") + lua_source(name))
        return self._run(f"{self.version}-lua", script, **variables)

    def make(self, scenario: str) -> None:
        """Saves a project of `projects.lua`."""
        printed = self._run_lua("projects.lua", SCENARIO=scenario)
        assert self.song.exists() and "Error:" not in printed, printed

    def bounce(self, seconds: int = 2, buffer_size: int = 1024) -> NDArray[np.float64]:
        """Reopens the project, saves it, and exports its first `seconds`. Returns both ears."""
        output = self.home / "bounce.wav"
        # Ardour 7.3 corrupts its heap at the end of up to one export in five, also without
        # Earfield. More rarely, an export is silent.
        for _ in range(5):
            output.unlink(missing_ok=True)
            printed = self._run_lua(
                "bounce.lua",
                SAMPLES=str(seconds * RATE),
                BUFFER_SIZE=str(buffer_size),
                EXPORT_PRESET=EXPORT_PRESET_ID,
            )
            if "bounced" in printed and (ears := np.array(soundfile.read(output)[0].T)).any():
                return ears
            warnings.warn(f"Ardour exported nothing:\n{printed}", stacklevel=1)
        raise RuntimeError("Ardour exported nothing, five times")

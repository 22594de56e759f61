"""What a saved Ardour project holds of Earfield."""

import base64
import json
import xml.etree.ElementTree as xml
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class State:
    """One instance's state."""

    parameters: dict[str, Any]
    fields: dict[str, Any]

    @property
    def scene_id(self) -> int:
        return int(self.fields["scene"]["id"])

    @property
    def listener(self) -> dict[str, Any]:
        """Without the heads' files, which only two tracks of a scene save."""
        listener = self.fields["scene"]["listener"]
        return {key: value for key, value in listener.items() if key != "heads"}

    @property
    def room(self) -> list[float]:
        """The level in dB, the size in metres and the decay in seconds."""
        settings = self.listener["settings"] if "scene" in self.fields else self.parameters
        return [round(settings[f"room_{name}"], 3) for name in ("level", "size", "decay")]


def _parse(chunk: str) -> State:
    """Ardour saves an instance as a VST3 preset in base64, with Earfield's JSON inside."""
    preset = base64.b64decode(chunk)
    text = preset[preset.index(b'{"version"') :].decode(errors="replace")
    state = json.JSONDecoder().raw_decode(text)[0]
    return State(
        parameters={key: next(iter(typed.values())) for key, typed in state["params"].items()},
        fields={key: json.loads(field) for key, field in state["fields"].items()},
    )


def saved_states(song: Path) -> dict[str, State]:
    """By the name of the track."""
    return {
        track.attrib["name"]: _parse(chunk)
        for track in xml.parse(song).iterfind("Routes/Route")
        if (chunk := track.findtext(".//chunk"))
    }

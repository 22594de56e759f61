"""The `earfield` command's render of a scene, which is what a bounce should sound like."""

import json
import os
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

BUILT = Path(__file__).parents[2] / "target" / "release" / "earfield"
COMMAND = os.environ.get("EARFIELD_COMMAND", BUILT)


def _to_toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_to_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_to_toml, value)) + "]"
    return json.dumps(value)


def render(folder: Path, room: str, sources: Iterable[Mapping[str, object]]) -> NDArray[np.float64]:
    """Each of `sources` has the keys of a scene file's source, with its file in `folder`."""
    scene, output = folder / "scene.toml", folder / "render.wav"
    scene.write_text(f"room = {_to_toml({'preset': room})}\nsource = {_to_toml(list(sources))}\n")
    subprocess.run([COMMAND, "render", scene, "-o", output], check=True)
    return np.array(soundfile.read(output)[0].T)

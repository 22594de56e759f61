"""The built VST3 bundle in DawDreamer, a JUCE host."""

import os
from pathlib import Path

import dawdreamer
import numpy as np

from measures import RATE, Samples

BUNDLES = os.environ.get("EARFIELD_BUNDLES", Path(__file__).parents[2] / "target" / "bundled")
BUNDLE = Path(BUNDLES) / "Earfield.vst3"
CHANNELS = 64
RANGES = {"Azimuth": (-180, 180), "Elevation": (-90, 90), "Width": (0, 180), "Gain": (-60, 12)}


class Host:
    """One instance of the plugin. Parameters go by name, and angles and gains by plain value."""

    def __init__(self, block: int = 256) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("earfield", str(BUNDLE))
        described = self.plugin.get_parameters_description()
        self.indices: dict[str, int] = {each["name"]: each["index"] for each in described}

    def set(self, name: str, value: float) -> None:
        self.plugin.set_parameter(self.indices[name], float(_fraction(name, np.array(value))))

    def automate(self, name: str, values: Samples) -> None:
        """Gives the parameter a value for every sample."""
        self.plugin.set_automation(self.indices[name], _fraction(name, values))

    def render(self, channels: Samples) -> Samples:
        """Plays `channels`, two to a bus, and returns the left and the right ear."""
        length = channels.shape[1]
        padded = np.zeros((CHANNELS, length), np.float32)
        padded[: len(channels)] = channels
        names = [f"bus {bus + 1}" for bus in range(CHANNELS // 2)]
        buses = zip(names, np.split(padded, len(names)), strict=True)
        players = [self.engine.make_playback_processor(name, bus) for name, bus in buses]
        self.engine.load_graph([(player, []) for player in players] + [(self.plugin, names)])
        self.engine.render((length + 1) / RATE)
        return np.array(self.engine.get_audio()[:2, :length], np.float32)


def _fraction(name: str, values: Samples) -> Samples:
    low, high = RANGES.get(name.split()[-1], (0, 1))
    return np.array((values - low) / (high - low), np.float32)

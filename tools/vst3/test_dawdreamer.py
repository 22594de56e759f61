"""What a user of the VST3 bundle hears in DawDreamer. Run by `cargo xtask test`."""

import subprocess

import numpy as np
import pytest

from host import CHANNELS, Host
from measures import RATE, difference_db, itd_us, measured_itds_us, motion_noise_db

SLOT = 1024


def clicks(count, channels_each):
    """An impulse on each source's channels, one source after another."""
    channels = np.zeros((count * channels_each, count * SLOT), np.float32)
    for channel in range(len(channels)):
        channels[channel, channel // channels_each * SLOT] = 1
    return channels


def slots(ears):
    return np.split(ears, ears.shape[1] // SLOT, axis=1)


@pytest.mark.parametrize(("mode", "sources"), [(0, 32), (1, 64)], ids=["buses", "channels"])
def test_every_source_is_heard_from_its_own_direction(mode, sources):
    azimuths = np.linspace(-70, 70, sources)
    host = Host()
    host.set("Input Mode", mode)
    for source, azimuth in enumerate(azimuths, 1):
        host.set(f"Source {source} Azimuth", azimuth)
    heard = slots(host.render(clicks(sources, CHANNELS // sources)))

    itds = np.array([itd_us(ears) for ears in heard])
    assert np.all(np.diff(itds) > 5), "each is further to the left than the one before"
    assert np.abs(itds - measured_itds_us(azimuths)).max() < 30
    assert all(0.3 < np.sum(ears**2) < 10 for ears in heard)


def test_automation_moves_a_source():
    host = Host()
    host.automate("Source 20 Azimuth", np.repeat(np.float32([90, 0, -90]), SLOT))
    channels = np.zeros((40, 3 * SLOT), np.float32)
    channels[38:, SLOT // 4 :: SLOT] = 1
    itds = [itd_us(ears) for ears in slots(host.render(channels))]
    assert itds == pytest.approx([700, 0, -700], abs=30)


@pytest.mark.parametrize("block", [64, 128, 256, 512, 1024])
def test_a_tone_circling_under_automation_stays_pure(block):
    seconds = np.arange(5 * RATE) / RATE
    host = Host(block)
    host.automate("Source 1 Azimuth", (90 * seconds + 180) % 360 - 180)
    ears = host.render(np.tile(np.sin(2 * np.pi * 1000 * seconds), (2, 1)))
    assert np.sum(ears[0, RATE : RATE + 4410] ** 2) > 2 * np.sum(ears[1, RATE : RATE + 4410] ** 2)

    noise = motion_noise_db(ears[0], 1000)
    print(f"motion noise through VST3, block {block}: {noise:.1f} dB")
    assert noise <= -72


@pytest.fixture
def window_manager():
    """DawDreamer opens the editor when it loads a state, and cannot without one."""
    with subprocess.Popen(["openbox", "--startup", "echo"], stdout=subprocess.PIPE) as openbox:
        openbox.stdout.readline()
        yield
        openbox.kill()


def test_saved_state_restores_the_sound(tmp_path, window_manager):
    saved, restored, fresh = Host(), Host(), Host()
    saved.set("Input Mode", 1)
    saved.set("Source 3 Azimuth", -65)
    saved.set("Source 64 Elevation", 40)
    saved.set("Source 2 Mute", 1)
    saved.set("Output Gain", -6)
    channels = np.random.default_rng(1).uniform(-0.1, 0.1, (CHANNELS, 4096))
    expected = saved.render(channels)
    saved.plugin.save_state(str(tmp_path / "state"))
    restored.plugin.load_state(str(tmp_path / "state"))
    assert difference_db(restored.render(channels), expected) < -100
    assert difference_db(fresh.render(channels), expected) > -20


@pytest.mark.parametrize("engine", [0.75, 1.0], ids=["convolution-gpu", "parametric-gpu"])
def test_on_a_gpu_an_impulse_arrives_at_the_reported_latency(engine):
    def heard(engine):
        host = Host()
        host.set("Engine", engine)
        host.render(clicks(1, 2))
        # JUCE's message loop would now hand the processor's Engine to the controller, which then
        # reports the latency. DawDreamer runs no message loop.
        host.set("Engine", engine)
        return host.render(clicks(1, 2)), host.plugin.get_latency_samples()

    (late, latency), (twin, _) = heard(engine), heard(engine - 0.5)
    assert latency == 512
    assert difference_db(late[:, latency:], twin[:, :-latency]) < -80


def test_an_impulse_is_not_delayed():
    host = Host()
    ears = host.render(clicks(1, 2))
    assert host.plugin.get_latency_samples() == 0
    assert np.argmax(np.abs(ears[0])) / RATE < 0.5e-3

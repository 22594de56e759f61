"""Wide and diffuse ADM objects, against plain sources in the directions that they cover."""

import numpy as np
import pytest
from ear.fileio.adm import elements as e
from scipy.signal import butter, coherence, sosfilt
from scipy.spatial.transform import Rotation

from command import RATE, difference_db, render
from music import drums, hiss
from test_adm import FRAMES, along, block, held, one_object, polar, slots

THIRDS = 1000 * 2 ** (np.arange(-10, 12) / 3)
PLACES = [(0, 0), (20, 0), (-50, 10), (90, 0), (120, 0), (180, 0), (70, 60)]
JUMP = e.JumpPosition(flag=True)


def clicks(count):
    """One in each slot, when a source has arrived."""
    return np.tile(np.eye(FRAMES, 1, -FRAMES // 2), (count, 1)) / 4


def thirds(responses):
    """For each response, the ears' mean power in thirds of an octave from 100 Hz to 12.5 kHz."""
    power = np.mean(np.abs(np.fft.rfft(responses, RATE, axis=1)[:, 1:]) ** 2, axis=2)
    octaves = np.log2(np.arange(1, RATE // 2 + 1) / THIRDS[:, None])
    return np.stack([power[:, band].mean(axis=1) for band in np.abs(octaves) < 1 / 6], axis=1)


def covered_power(folder, place, width, height, *flags):
    """The mean over a grid of plain sources that fills the extent, weighted by area."""
    across, up = (
        np.radians(degrees * ((np.arange(count) + 0.5) / count - 0.5))
        for degrees, count in ((width, 11 if width else 1), (height, 5 if height else 1))
    )
    across, up = (each.ravel() for each in np.meshgrid(across, up))
    grid = np.stack([np.cos(across) * np.cos(up), np.sin(across) * np.cos(up), np.sin(up)], 1)
    x, y, z = Rotation.from_euler("ZY", [place[0], -place[1]], degrees=True).apply(grid).T
    path = held(zip(*np.degrees([np.arctan2(y, x), np.arcsin(z)]), np.ones(len(x)), strict=True))
    ears = along(folder, clicks(len(x)), path, *flags)
    return np.average(thirds(slots(ears, len(x))), axis=0, weights=np.cos(up))


def heard(folder, place, samples, *flags, **size):
    blocks = [block(0, polar(*place), len(samples) // FRAMES, **size)]
    return render(one_object(folder, blocks, samples), *flags)[0]


def response(folder, place, *flags, **size):
    return heard(folder, place, np.vstack([clicks(1), 0 * clicks(1)]), *flags, **size)


def worst_db(ears, power):
    return np.abs(10 * np.log10(thirds(ears[None])[0] / power)).max()


@pytest.mark.parametrize(
    ("head", "width", "height"),
    [
        ("kemar", 3, 0),
        ("listen-1052", 15, 0),
        ("kemar", 30, 0),
        ("kemar", 90, 0),
        ("listen-1052", 360, 0),
        ("listen-1052", 0, 60),
        ("kemar", 60, 40),
    ],
)
def test_an_extent_has_the_tone_of_what_it_covers(tmp_path, head, width, height):
    flag, size = f"--hrtf={head}", {"width": float(width), "height": float(height)}
    errors = [
        worst_db(
            response(tmp_path, place, flag, **size),
            covered_power(tmp_path, place, width, height, flag),
        )
        for place in PLACES
    ]
    print(f"{head}, {width} by {height}: {np.round(errors, 1)} dB")
    assert max(errors) < 1.2


def test_the_tone_holds_while_the_extent_grows(tmp_path):
    blocks = [block(0, polar(30)), block(1, polar(30), 20, width=100.0)]
    responses = slots(render(one_object(tmp_path, blocks, clicks(21)))[0], 21)
    errors = [
        worst_db(responses[slot], covered_power(tmp_path, (30, 0), 5 * slot - 2.5, 0))
        for slot in (1, 2, 4, 8, 12, 20)
    ]
    print(f"{np.round(errors, 1)} dB")
    assert max(errors) < 1.2


def test_an_extent_comes_and_goes_without_a_click_and_leaves_a_point(tmp_path):
    widths = [0.0, 120.0, 0.0]
    blocks = [
        block(4 * n, polar(30), 4, width=width, jumpPosition=JUMP) for n, width in enumerate(widths)
    ]
    note = 0.2 * np.sin(2 * np.pi * 333 * np.arange(12 * FRAMES) / RATE)[:, None]
    ears = render(one_object(tmp_path, blocks, note))[0][: len(note)]
    treble = sosfilt(butter(8, 2000, "high", fs=RATE, output="sos"), ears, axis=0)
    click_db = 20 * np.log10(np.abs(treble[FRAMES:]).max() / np.abs(ears).max())
    print(f"above 2 kHz: {click_db:.0f} dB")
    point = along(tmp_path, note, [(0, 30, 0, 1)])[: len(note)]
    assert click_db < -55 and difference_db(ears[10 * FRAMES :], point[10 * FRAMES :]) < -90


def test_a_wide_object_jumps_with_all_its_points(tmp_path):
    blocks = [
        block(2 * n, polar(side), 2, width=40.0, jumpPosition=JUMP)
        for n, side in enumerate((90, -90))
    ]
    samples = 0.1 * hiss(4 * FRAMES)[:, None]
    ears = render(one_object(tmp_path, blocks, samples))[0]
    later = 2 * FRAMES + RATE // 25
    assert difference_db(ears[later:], heard(tmp_path, (-90, 0), samples, width=40.0)[later:]) < -40


@pytest.mark.parametrize("place", [*PLACES, (90, 85)])
def test_a_diffuse_object_is_less_coherent_and_keeps_its_tone(tmp_path, place):
    def mean_coherence(diffuse):
        ears = heard(tmp_path, place, 0.1 * hiss(10 * FRAMES)[:, None], diffuse=diffuse)
        hz, squared = coherence(*ears.T, RATE, nperseg=256)
        return np.sqrt(squared[(hz > 500) & (hz < 8000)]).mean()

    point, slight, diffuse = map(mean_coherence, (0.0, 0.05, 1.0))
    plain = covered_power(tmp_path, place, 0, 0)
    error_db = worst_db(response(tmp_path, place, diffuse=1.0), plain)
    print(f"{place}: {point:.2f}, {slight:.2f}, {diffuse:.2f}; {error_db:.1f} dB from a point")
    assert point > slight > diffuse and diffuse < point - 0.2 and error_db < 2


@pytest.mark.parametrize("size", [{"diffuse": 1.0}, {"width": 90.0}, {"width": 360.0}])
def test_drums_stay_tight(tmp_path, size):
    for place in PLACES[:4]:
        arrived = np.cumsum(np.sum(response(tmp_path, place, **size)[FRAMES // 2 :] ** 2, axis=1))
        most, nearly_all = np.searchsorted(arrived / arrived[-1], [0.9, 0.99]) * 1000 / RATE
        kick = drums(2 * FRAMES)[:, None]
        kicks = [heard(tmp_path, place, kick, **each)[: len(kick)] for each in (size, {})]
        kick_db = difference_db(*(each.sum(axis=1) for each in kicks))
        print(f"{size}: 90 % by {most:.1f} ms, 99 % by {nearly_all:.1f}; kick {kick_db:.0f} dB")
        assert most < 12 and nearly_all < 16 and kick_db < -25

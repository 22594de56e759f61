"""ADM files that the EBU's renderer writes, against the directions and gains that it derives."""

import gzip
import json
import os
import struct
from fractions import Fraction
from pathlib import Path

import lxml.etree
import numpy as np
import pytest
import soundfile
from ear.core import bs2051, hoa
from ear.core.metadata_input import ObjectTypeMetadata
from ear.core.objectbased.conversion import to_polar
from ear.core.objectbased.gain_calc import GainCalc
from ear.fileio import openBw64
from ear.fileio.adm import elements as e
from ear.fileio.adm.builder import ADMBuilder
from ear.fileio.adm.chna import populate_chna_chunk
from ear.fileio.adm.generate_ids import generate_ids
from ear.fileio.adm.xml import adm_to_xml
from ear.fileio.bw64.chunks import ChnaChunk, FormatInfoChunk
from scipy.signal import lfilter

from command import RATE, difference_db, level_db, render, run

SLOT = Fraction(1, 10)
FRAMES = int(SLOT * RATE)
GAINS = GainCalc(bs2051.get_layout("4+7+0"))


def noise(frames, channels=1):
    """On the steps of 24 bits, so that every file holds the same numbers."""
    return np.random.default_rng(1).integers(-(2**18), 2**18, (frames, channels)) / 2**23


def bursts(count):
    """One in the middle of each slot."""
    return noise(count * FRAMES) * np.tile(np.repeat([0, 1, 0, 0], FRAMES // 4), count)[:, None]


def builder():
    made = ADMBuilder()
    made.load_common_definitions()
    made.create_programme(audioProgrammeName="Main")
    made.create_content(audioContentName="content")
    return made


def write(folder, made, samples, edit=lambda xml: xml):
    generate_ids(made.adm)
    chna = ChnaChunk()
    populate_chna_chunk(chna, made.adm)
    xml = edit(lxml.etree.tostring(adm_to_xml(made.adm)))
    info = FormatInfoChunk(1, samples.shape[1], RATE, bitsPerSample=24)
    with openBw64(str(folder / "adm.wav"), "w", chna=chna, formatInfo=info, axml=xml) as file:
        file.write(samples)
    return folder / "adm.wav"


def block(slot, position, slots=1, **more):
    return e.AudioBlockFormatObjects(
        rtime=slot * SLOT, duration=slots * SLOT, position=position, **more
    )


def polar(azimuth, elevation=0.0, distance=1.0):
    return e.ObjectPolarPosition(azimuth, elevation, distance)


def one_object(folder, blocks, samples, edit=lambda xml: xml):
    made = builder()
    made.create_item_objects(track_index=0, name="bee", block_formats=blocks)
    return write(folder, made, samples, edit)


def along(folder, samples, path, *flags):
    """`samples` as a plain source, on a path of times, azimuths, elevations and gains."""
    soundfile.write(folder / "mono.wav", samples, RATE, "FLOAT")
    points = ",".join(
        f"{{time={float(t)},azimuth={a},elevation={el},gain_db={20 * np.log10(g)}}}"
        for t, a, el, g in path
    )
    (folder / "scene.toml").write_text(f"[[source]]\nfile='mono.wav'\npath=[{points}]")
    return render(folder / "scene.toml", *flags)[0]


def held(places):
    return [(t * SLOT, *place) for slot, place in enumerate(places) for t in (slot, slot + 1)]


def slots(ears, count):
    return ears[: count * FRAMES].reshape(count, FRAMES, 2)


@pytest.mark.parametrize("is_cartesian", [False, True])
def test_points_have_the_direction_and_the_gain_that_the_oracle_derives(tmp_path, is_cartesian):
    random = np.random.default_rng(2)
    corners = [(x, y, z) for x in (-1, 0, 1) for y in (-1, 0, 1) for z in (0, 1)]
    if is_cartesian:
        places = [*corners, *random.uniform(-1, 1, (60, 3))]
        positions = [e.ObjectCartesianPosition(*map(float, xyz)) for xyz in places]
    else:
        positions = [polar(*p) for p in random.uniform([-180, -90, 0.1], [180, 90, 2], (60, 3))]
    jump = e.JumpPosition(flag=True)
    blocks = [
        block(slot, at, cartesian=is_cartesian, gain=random.uniform(0.1, 2), jumpPosition=jump)
        for slot, at in enumerate(positions)
    ]
    derived = []
    for each in blocks:
        at = to_polar(each).position
        gain = np.linalg.norm(GAINS.render(ObjectTypeMetadata(block_format=each)).direct)
        derived.append((at.azimuth, at.elevation, gain))

    samples = bursts(len(blocks))
    ears, said = render(one_object(tmp_path, blocks, samples))
    expected = slots(along(tmp_path, samples, held(derived)), len(blocks))
    pairs = list(zip(slots(ears, len(blocks)), expected, strict=True))
    worst = max(difference_db(*pair) for pair in pairs)
    # How far a tenth of a degree is from the same sound tells what that figure means.
    off = along(tmp_path, samples, held([(a + 0.1, el, g) for a, el, g in derived]))
    print(f"worst slot {worst:.0f} dB; 0.1 degrees off {difference_db(off, ears):.0f} dB")
    assert worst < -70 < difference_db(off, ears) and not said
    assert max(abs(level_db(ours) - level_db(theirs)) for ours, theirs in pairs) < 0.01


def test_a_block_interpolates_for_as_long_as_it_says(tmp_path):
    short = e.JumpPosition(flag=True, interpolationLength=4 * SLOT)
    blocks = [
        block(0, polar(150)),
        block(1, polar(-150, 30), 5),
        block(6, polar(-100), 6, jumpPosition=short),
    ]
    path = [(SLOT, 150, 0, 1), (6 * SLOT, 210, 30, 1), (10 * SLOT, 260, 0, 1)]
    samples = noise(12 * FRAMES)
    ears, _ = render(one_object(tmp_path, blocks, samples))
    assert difference_db(ears, along(tmp_path, samples, path)) < -70


def test_gain_ramps_and_gaps_are_right_to_the_sample(tmp_path):
    blocks = [block(1, polar(20), gain=0.5), block(2, polar(20), gain=1.5), block(4, polar(20))]
    made = builder()
    item = made.create_item_objects(track_index=0, name="late", block_formats=blocks)
    item.audio_object.start, item.audio_object.duration = SLOT, 5 * SLOT
    gains = np.repeat([0, 0, 0.5, 0, 0, 1, 0], FRAMES)
    gains[3 * FRAMES : 4 * FRAMES] = 0.5 + np.arange(FRAMES) / FRAMES
    samples = noise(7 * FRAMES)
    ears, _ = render(write(tmp_path, made, samples))
    assert difference_db(ears, along(tmp_path, samples * gains[:, None], [(0, 20, 0, 1)])) < -90


def test_a_jump_arrives_at_once_and_passes_nowhere(tmp_path):
    blocks = [block(0, polar(90)), block(1, polar(-90), jumpPosition=e.JumpPosition(flag=True))]
    samples = noise(2 * FRAMES)
    ears, _ = render(one_object(tmp_path, blocks, samples))
    left, right = (along(tmp_path, samples, [(0, side, 0, 1)]) for side in (90, -90))
    assert difference_db(ears[:FRAMES], left[:FRAMES]) < -90
    assert difference_db(ears[FRAMES + 400 :], right[FRAMES + 400 :]) < -90


def coherence(ears):
    return np.sum(ears[:, 0] * ears[:, 1]) / np.sqrt(np.prod(np.sum(ears**2, axis=0)))


def test_extent_widens_and_keeps_the_level(tmp_path):
    def heard(position, **size):
        blocks = [block(0, position, 5, **size)]
        return render(
            one_object(tmp_path, blocks, lfilter([0.2], [1, -0.9], noise(5 * FRAMES), axis=0))
        )[0]

    wider = [heard(polar(0), width=width) for width in (0.0, 10.0, 30.0, 120.0)]
    coherences = [coherence(ears) for ears in wider]
    assert coherences == sorted(coherences, reverse=True) and coherences[-1] < 0.4
    assert abs(level_db(wider[2]) - level_db(wider[0])) < 1
    assert abs(level_db(heard(polar(0), diffuse=1.0)) - level_db(wider[0])) < 1

    box = {"cartesian": True, "width": 0.3, "height": 0.1, "depth": 0.5}
    at = e.ObjectCartesianPosition(-0.7, 1.0, 0.4)
    same = to_polar(block(0, at, **box))
    expected = heard(same.position, width=same.width, height=same.height)
    assert difference_db(heard(at, **box), expected) < -60


def test_head_lock_decibels_and_offsets_of_the_later_standard(tmp_path):
    samples = noise(FRAMES)
    more = b'<headLocked>1</headLocked><gain gainUnit="dB">-6.0206</gain></audioBlockFormat>'
    offset = b'<positionOffset coordinate="azimuth">15</positionOffset></audioObject>'

    def edit(xml):
        return xml.replace(b"</audioBlockFormat>", more).replace(b"</audioObject>", offset)

    ears, _ = render(one_object(tmp_path, [block(0, polar(40))], samples, edit), "--yaw=70")
    assert difference_db(ears, along(tmp_path, samples, [(0, 55, 0, 0.5)])) < -90
    ears, _ = render(one_object(tmp_path, [block(0, polar(40))], samples), "--yaw=70")
    assert difference_db(ears, along(tmp_path, samples, [(0, -30, 0, 1)])) < -90


def common(made, pack_id, channel_ids, first=1):
    """An object that uses these channels of the common definitions."""
    pack, tracks = made.adm[pack_id], []
    for index, number in enumerate(channel_ids, first):
        track = made.adm[f"AT_{number}_01"]
        tracks.append(
            made.create_track_uid(trackIndex=index, audioTrackFormat=track, audioPackFormat=pack)
        )
    return made.create_object(
        audioObjectName="common", audioPackFormats=[pack], audioTrackUIDs=tracks
    )


def test_every_common_loudspeaker_stands_where_the_oracle_has_it(tmp_path):
    made = builder()
    speakers = [c for c in made.adm.audioChannelFormats if c.id.startswith("AC_0001")]
    speakers = [c for c in speakers if c.frequency.lowPass is None]
    common(made, "AP_00010009", [c.id[3:] for c in speakers])
    mono = bursts(len(speakers))
    samples = mono * np.repeat(np.eye(len(speakers)), FRAMES, axis=0)
    at = [c.audioBlockFormats[0].position for c in speakers]
    ears, _ = render(write(tmp_path, made, samples))
    expected = along(tmp_path, mono, held([(p.azimuth, p.elevation, 1) for p in at]))
    assert len(speakers) == 37 and difference_db(ears, expected) < -90


def plain(folder, samples, *flags):
    soundfile.write(folder / "plain.wav", samples, RATE, "FLOAT")
    return render(folder / "plain.wav", *flags)[0]


def test_a_bed_needs_only_chna_and_binaural_tracks_are_untouched(tmp_path):
    made, samples = builder(), noise(FRAMES, 6)
    common(made, "AP_00010003", [f"0001000{n}" for n in (1, 3, 2, 5, 6, 4)])
    path = write(tmp_path, made, samples)
    path.write_bytes(path.read_bytes().replace(b"axml", b"junk"))
    assert difference_db(render(path)[0], plain(tmp_path, samples, "--order=film")) < -90

    made = builder()
    common(made, "AP_00050001", ["00050002", "00050001"])
    path = write(tmp_path, made, samples[:, :2])
    ears, _ = render(path, "--yaw=40", "--room=hall")
    assert np.array_equal(ears[:FRAMES, ::-1], soundfile.read(path)[0])


@pytest.mark.parametrize("flag", ["--sound=natural", "--centre=100", "--direct-bass=200"])
def test_a_bed_takes_the_sources_controls_as_a_plain_file_does(tmp_path, flag):
    made, samples = builder(), noise(4 * FRAMES)[:, [0] * 6]
    common(made, "AP_00010003", [f"0001000{n}" for n in range(1, 7)])
    ears, said = render(write(tmp_path, made, samples), flag)
    assert difference_db(ears, plain(tmp_path, samples, flag)) < -90 and not said
    assert difference_db(ears, plain(tmp_path, samples)) > -30


@pytest.mark.parametrize("name", ["SN3D", "N3D", "FuMa"])
def test_ambisonics_has_its_normalisation(tmp_path, name):
    n, m = hoa.from_acn(np.arange(16))
    sn3d, wave = (
        noise(FRAMES) * hoa.sph_harm(n, m, 1.0, 0.4, hoa.norm_functions[each])
        for each in ("SN3D", name)
    )
    expected = plain(tmp_path, sn3d, "--layout=ambix")
    made = builder()
    made.create_item_hoa(list(range(16)), n.tolist(), m.tolist(), name="field", normalization=name)
    assert difference_db(render(write(tmp_path, made, wave))[0], expected) < -80
    made, first = builder(), {"SN3D": 0x40001, "N3D": 0x40101, "FuMa": 0x40201}[name]
    common(made, "AP_00040003", [f"{first + acn:08x}" for acn in range(16)])
    assert difference_db(render(write(tmp_path, made, wave))[0], expected) < -80


def test_programmes_are_chosen_and_what_is_left_out_is_named(tmp_path):
    made, samples = builder(), noise(FRAMES, 3)
    zone = [e.PolarZone(minElevation=0.0, maxElevation=9.0, minAzimuth=0.0, maxAzimuth=9.0)]
    odd = block(0, polar(30), channelLock=e.ChannelLock(), zoneExclusion=zone, screenRef=True)
    english = made.create_item_objects(0, "English", block_formats=[odd])
    french = made.create_item_objects(1, "French", block_formats=[block(0, polar(-60))])
    english.audio_object.audioComplementaryObjects.append(french.audio_object)
    made.create_programme(audioProgrammeName="Commentary")
    made.create_content(audioContentName="more")
    made.create_item_objects(2, "voice", block_formats=[block(0, polar(120))])
    path = write(tmp_path, made, samples)

    ears, said = render(path)
    assert difference_db(ears, along(tmp_path, samples[:, 0], [(0, 30, 0, 1)])) < -90
    for word in ("channelLock", "zoneExclusion", "screenRef", "French", "--programme"):
        assert word in said
    for wanted in ("APR_1002", "commentary"):
        ears, said = render(path, f"--programme={wanted}")
        assert difference_db(ears, along(tmp_path, samples[:, 2], [(0, 120, 0, 1)])) < -90
        assert not said
    refusal = run("render", path, "-o", tmp_path / "no.wav", "--programme=Dub")
    assert refusal.returncode == 1 and "'Commentary'" in refusal.stderr
    report = json.loads(run("info", path, "--json").stdout)
    assert [each["name"] for each in report["programmes"]] == ["Main", "Commentary"]


def test_compressed_xml_plays_alike(tmp_path):
    arguments = (tmp_path, [block(0, polar(40))], noise(FRAMES))
    expected, _ = render(one_object(*arguments))
    path = one_object(*arguments, lambda xml: struct.pack("<H", 1) + gzip.compress(xml))
    path.write_bytes(path.read_bytes().replace(b"axml", b"bxml"))
    assert np.array_equal(render(path)[0], expected)


@pytest.mark.skipif("EARFIELD_CORPUS" not in os.environ, reason="EARFIELD_CORPUS is not set")
@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("adm_objects_and_speakers", "2 objects; 3 loudspeakers", None),
        ("adm_mono_speaker", "1 loudspeaker", None),
        ("adm_gliding", "1 object", None),
        ("adm_two_programmes", "1 loudspeaker", "APR_1001 plays"),
        ("adm_inconsistent", "2 objects", "do not list them"),
        ("adm_ambisonics", "order 1", None),
        ("ambix_first_order", "order 1", "--layout"),
        ("ambix_third_order", "order 3", "--layout"),
    ],
)
def test_real_files_need_no_flag(tmp_path, name, content, warning):
    path = Path(os.environ["EARFIELD_CORPUS"]).parent / "audio" / f"{name}.wav"
    report = json.loads(run("info", path, "--json").stdout)
    result = run("render", path, "-o", tmp_path / "out.wav")
    assert content in report["content"] and result.returncode == 0
    assert warning in result.stderr if warning else not report["warnings"]
    assert soundfile.info(tmp_path / "out.wav").frames > soundfile.info(path).frames

"""Times a master with a 7.1.2 bed and 118 moving objects, against the EBU's renderer."""

import math
import os
import random
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

RATE, OBJECTS, BLOCKS_A_SECOND = 48_000, 118, 10
BED = ["01", "02", "03", "04", "0a", "0b", "1c", "1d", "13", "14"]
CHANNELS = len(BED) + OBJECTS
NUMBERS = [f"000100{each}" for each in BED] + [f"0003{0x1001 + n:04x}" for n in range(OBJECTS)]
PACKS = ["00011001"] * len(BED) + NUMBERS[len(BED) :]


def clock(blocks: int) -> str:
    minutes, seconds = divmod(blocks / BLOCKS_A_SECOND, 60)
    return f"00:{minutes:02.0f}:{seconds:08.5f}"


def element(kind: str, own_id: str, inside: str, more: str = "") -> str:
    return f'<audio{kind} audio{kind}ID="{own_id}" audio{kind}Name="n"{more}>{inside}</audio{kind}>'


def reference(kind: str, target: str) -> str:
    return f"<audio{kind}Ref>{target}</audio{kind}Ref>"


def moving(number: str, seconds: int) -> Iterator[str]:
    phase, speed = random.uniform(0, 7), random.uniform(-0.2, 0.2)
    for block in range(seconds * BLOCKS_A_SECOND):
        angle = phase + speed * block
        place = zip(
            "XYZ", (math.sin(angle), math.cos(angle), math.sin(angle / 3) ** 2), strict=True
        )
        yield (
            f'<audioBlockFormat audioBlockFormatID="AB_{number}_{block + 1:08x}" '
            f'rtime="{clock(block)}" duration="{clock(1)}"><cartesian>1</cartesian>'
            + "".join(f'<position coordinate="{a}">{x:.6f}</position>' for a, x in place)
            + "</audioBlockFormat>"
        )


def xml(seconds: int) -> Iterator[str]:
    objects = {pack: f"AO_{0x1001 + n:04x}" for n, pack in enumerate(dict.fromkeys(PACKS))}
    yield "<ebuCoreMain><coreMetadata><format><audioFormatExtended>"
    yield element("Programme", "APR_1001", reference("ContentID", "ACO_1001"))
    yield element(
        "Content", "ACO_1001", "".join(reference("ObjectID", o) for o in objects.values())
    )
    for pack, own_id in objects.items():
        uids = [reference("TrackUID", f"ATU_{n:08x}") for n, p in enumerate(PACKS, 1) if p == pack]
        yield element("Object", own_id, reference("PackFormatID", f"AP_{pack}") + "".join(uids))
    bed = "".join(reference("ChannelFormatID", f"AC_{number}") for number in NUMBERS[: len(BED)])
    yield element("PackFormat", f"AP_{PACKS[0]}", bed, ' typeDefinition="DirectSpeakers"')
    for number in NUMBERS[len(BED) :]:
        kind, pcm = ' typeDefinition="Objects"', ' formatDefinition="PCM"'
        channel = reference("ChannelFormatID", f"AC_{number}")
        yield element("PackFormat", f"AP_{number}", channel, kind)
        yield element("ChannelFormat", f"AC_{number}", "".join(moving(number, seconds)), kind)
        yield element("StreamFormat", f"AS_{number}", channel, pcm)
        stream = reference("StreamFormatID", f"AS_{number}")
        yield element("TrackFormat", f"AT_{number}_01", stream, pcm)
    yield from (f'<audioTrackUID UID="ATU_{n + 1:08x}"/>' for n in range(CHANNELS))
    yield "</audioFormatExtended></format></coreMetadata></ebuCoreMain>"


def write_master(path: Path, audio_seconds: int, metadata_seconds: int) -> int:
    """Returns the bytes of its XML."""
    # 24-bit noise at about -48 dBFS.
    tenth = bytearray(random.randbytes(3 * CHANNELS * RATE // 10))
    tenth[2::3] = tenth[2::3].translate(bytes([0, 255] * 128))
    entries = (
        struct.pack("<H", n) + f"ATU_{n:08x}AT_{number}_01AP_{pack}\0".encode()
        for n, (number, pack) in enumerate(zip(NUMBERS, PACKS, strict=True), 1)
    )
    chunks = {
        b"fmt ": [struct.pack("<HHIIHH", 1, CHANNELS, RATE, 3 * CHANNELS * RATE, 3 * CHANNELS, 24)],
        b"chna": [struct.pack("<HH", CHANNELS, CHANNELS), *entries],
        b"data": [bytes(tenth)] * (10 * audio_seconds),
        b"axml": (text.encode() + b" " * (len(text) % 2) for text in xml(metadata_seconds)),
    }
    with path.open("wb") as file:
        file.write(b"RIFF....WAVE")
        for name, parts in chunks.items():
            start = file.seek(0, os.SEEK_END)
            file.write(name + b"....")
            size = sum(file.write(part) for part in parts)
            for place, value in ((start + 4, size), (4, start + size)):
                file.seek(place)
                file.write(struct.pack("<I", value))
    return size


def measure(*command: str | Path) -> tuple[float, float]:
    """Seconds by the wall clock, and the most megabytes in memory."""
    start = time.perf_counter()
    result = subprocess.run(["time", "-f", "%M", *command], capture_output=True, check=True)
    return time.perf_counter() - start, int(result.stderr.split()[-1]) / 1000


def main() -> None:
    random.seed(1)
    with tempfile.TemporaryDirectory() as folder:
        master, output = Path(folder, "master.wav"), Path(folder, "out.wav")
        ours = 0.0
        for audio, metadata in ((6, 60), (60, 600), (60, 60)):
            megabytes = write_master(master, audio, metadata) / 1e6
            ours, memory = measure(os.environ["EARFIELD_COMMAND"], "render", master, "-o", output)
            print(
                f"{audio} s, {megabytes:.0f} MB of XML: {ours:.1f} s, {memory:.0f} MB", flush=True
            )
        ear_render = Path(sys.executable).with_name("ear-render")
        theirs, memory = measure(ear_render, "-s", "4+7+0", master, output)
        print(f"ear-render: {theirs:.0f} s, {memory:.0f} MB; {theirs / ours:.0f} times as long")


if __name__ == "__main__":
    main()

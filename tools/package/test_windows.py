"""The Windows package under Wine, installed by its own script into a new prefix."""

import json
import os
import re
import shutil
import subprocess
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

ARCHIVE, HOSTS, BUILD = (
    Path(os.environ[f"EARFIELD_{name}"]) for name in ["ARCHIVE", "HOSTS", "WINDOWS"]
)
NATIVE_COMMAND = os.environ["EARFIELD_COMMAND"]
# Those of every Windows 10.
SYSTEM_LIBRARIES = re.compile(
    r"api-ms-win-.*|advapi32|bcryptprimitives|combase|dbghelp|dwmapi|gdi32|imm32|kernel32|mmdevapi"
    r"|msvcrt|ntdll|ole32|oleaut32|opengl32|propsys|rpcrt4|shell32|shlwapi|user32|userenv|uxtheme"
    r"|ws2_32"
)


class Wine:
    def __init__(self, folder):
        self.folder = folder / "un dossier à part"
        self.folder.mkdir()
        (folder / "alsa.conf").write_text("pcm.default { type null }")
        self.variables = os.environ | {
            "ALSA_CONFIG_PATH": str(folder / "alsa.conf"),
            "LC_ALL": "C.UTF-8",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
            "WINEPREFIX": str(folder / "prefix"),
        }
        self.run("wineboot", "--init")
        shutil.copy(
            BUILD / "shims/bcryptprimitives.dll", folder / "prefix/drive_c/windows/system32"
        )
        zipfile.ZipFile(ARCHIVE).extractall(self.folder)
        self.package = self.folder / ARCHIVE.stem
        self.script()
        self.installed = next(folder.glob("prefix/drive_c/users/*/AppData/Local/Programs"))
        self.command = self.installed / "Earfield/earfield.exe"
        # The test host takes both bundles from one folder.
        bundles = self.folder / "bundles"
        for format in ["CLAP", "VST3"]:
            shutil.copytree(self.installed / "Common" / format, bundles, dirs_exist_ok=True)
        self.variables["EARFIELD_BUNDLES"] = "Z:" + str(bundles).replace("/", "\\")

    def script(self, *flags):
        self.run("cmd", "/c", f"{ARCHIVE.stem}\\install.cmd", *flags)

    def set_dpi(self, dpi):
        """It holds for the programs that start from now on."""
        key = r"HKCU\Control Panel\Desktop"
        # Without the second, Wine makes every program aware of each monitor's DPI.
        for name, value in [("LogPixels", dpi), ("DpiScalingVer", 0x1000)]:
            self.run("reg", "add", key, "/v", name, "/t", "REG_DWORD", "/d", str(value), "/f")

    def start(self, *command, **streams):
        return subprocess.Popen(["wine", *command], cwd=self.folder, env=self.variables, **streams)

    def run(self, *command, code=0, sent=b""):
        # Wine's services would keep a pipe open.
        with open(self.folder.parent / "said", "w+b") as log:
            program = self.start(*command, stdin=subprocess.PIPE, stdout=log, stderr=log)
            program.communicate(sent, timeout=120)
            log.seek(0)
            said = log.read().decode(errors="replace")
        assert program.returncode == code, said
        return said


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    wine = Wine(tmp_path_factory.mktemp("wine"))
    yield wine
    subprocess.run(["wineserver", "--kill"], env=wine.variables, check=False)


def picture(name, width=1180):
    """What OpenGL has drawn, if there is a window yet. It is also kept beside the build.

    Wine draws a child window off screen, and Debian's patch of Wine 8 never copies it from there.
    """
    tree = subprocess.check_output(["xwininfo", "-root", "-tree"], text=True)
    if not (window := re.search(rf"(0x\w+) \(has no name\): \(\) +{width}x", tree)):
        return np.zeros((1, 3))
    grab = ["ffmpeg", "-v", "fatal", "-y", "-f", "x11grab", "-draw_mouse", "0"]
    grab += ["-window_id", window[1], "-i", os.environ["DISPLAY"]]
    grab += ["-frames:v", "1", BUILD / f"{name}.png"]
    grab += ["-frames:v", "1", "-pix_fmt", "rgb24", "-f", "rawvideo", "-"]
    return np.frombuffer(subprocess.check_output(grab), np.uint8).reshape(-1, 3)


def wait_for_editor(name, width=1180):
    for _ in range(60):
        if np.mean(np.all(picture(name, width) == (15, 18, 23), axis=1)) > 0.1:
            return
        time.sleep(0.5)
    pytest.fail("the editor's background never showed")


def test_nothing_needs_a_library_that_windows_lacks(wine):
    files = [path for path in wine.package.rglob("*") if path.suffix in [".exe", ".clap", ".vst3"]]
    files = list(filter(Path.is_file, files))
    listing = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *files], text=True)
    needed = set(re.findall(r"dll name: (.*)\.dll", listing.lower()))
    assert len(files) == 4 and "kernel32" in needed
    assert [name for name in needed if not SYSTEM_LIBRARIES.fullmatch(name)] == []


def test_both_bundles_sound_as_on_linux(wine):
    print(wine.run(HOSTS / "audition.exe", "compare", BUILD / "native.f32"))


@pytest.mark.parametrize(
    "flags, limit",
    [
        ("", -100),
        ("--engine parametric --hrtf kemar --loudness -20", -100),
        # Each system fits a model of its own, and the search magnifies its C library's rounding.
        ("--engine parametric", -50),
    ],
)
def test_the_command_sounds_as_on_linux_with_spaces_and_accents_in_paths(wine, flags, limit):
    (wine.folder / "prises à l'été").mkdir(exist_ok=True)
    noise = np.random.default_rng(1).uniform(-0.1, 0.1, (44100, 2))
    soundfile.write(wine.folder / "prises à l'été/voix 音.flac", noise, 44100)
    shutil.copy(Path(__file__).parents[2] / "assets/kemar.sofa", wine.folder / "ma tête.sofa")
    scene = """hrtf = "ma tête.sofa"
        room = { preset = "studio" }
        [[source]]
        file = "prises à l'été\\voix 音.flac"
        path = [{ time = 0, azimuth = 0 }, { time = 1, azimuth = 200, distance = 0.4 }]"""
    (wine.folder / "la scène.toml").write_text(scene)
    render = ["render", "la scène.toml", *flags.split(), "-o"]
    subprocess.run([NATIVE_COMMAND, *render, "linux.wav"], cwd=wine.folder, check=True)
    wine.run(wine.command, *render, "prises à l'été\\résultat 1.wav")
    expected, heard = (
        soundfile.read(wine.folder / name)[0]
        for name in ["linux.wav", "prises à l'été/résultat 1.wav"]
    )
    difference = 10 * np.log10(np.sum((heard - expected) ** 2) / np.sum(expected**2) + 1e-30)
    print(f"The command differs by {difference:.1f} dB.")
    assert difference < limit
    assert list(wine.folder.rglob(".earfield-*")) == []


def test_the_command_reads_a_pipe_and_keeps_its_input(wine):
    soundfile.write(wine.folder / "in.wav", np.eye(1, 1000)[0] / 4, 48000)
    sound = (wine.folder / "in.wav").read_bytes()
    wine.run(wine.command, "render", "-", "-o", "piped.wav", sent=sound)
    wine.run(wine.command, "render", "in.wav", "-o", "plain.wav")
    assert (wine.folder / "piped.wav").read_bytes() == (wine.folder / "plain.wav").read_bytes()
    wine.run(wine.command, "render", "in.wav", "-o", "NUL")
    assert "overwrite" in wine.run(wine.command, "render", "in.wav", "-o", ".\\IN.WAV", code=1)
    assert (wine.folder / "in.wav").read_bytes() == sound


def work_the_editor(wine, name, arguments, scale=1):
    """Drags the puck to the left and presses the space bar, in an editor that is at `scale`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    size = [round(1180 * scale), round(760 * scale)]
    with wine.start(HOSTS / "editor.exe", *arguments, **pipes) as host:
        assert host.stdout.readline().strip() == b"open"
        wait_for_editor(name, size[0])
        places = [(340, 157), (300, 200), (215, 282)]
        puck, *path = (f"mousemove {x * scale:.0f} {y * scale:.0f}" for x, y in places)
        for step in [puck, "mousedown 1", *path, "mouseup 1", "key space"]:
            subprocess.run(["xdotool", *step.split(), "sleep", str(0.5 * scale**2)], check=True)
        pixels = picture(name, size[0])
        heard = json.loads(host.communicate(timeout=60)[0])
    assert heard["host_size"] == heard["editor_size"] == size and host.returncode == 0
    # The list's left edge is 500 points from the right. Only there does the background end.
    row = pixels.reshape(size[1], size[0], 3)[round(400 * scale)]
    edge = np.flatnonzero(np.all(row == (15, 18, 23), axis=1))[-1]
    assert edge / scale == pytest.approx(680, abs=2)
    assert float(heard["azimuth"].rstrip("°")) == pytest.approx(90, abs=5)
    return heard


@pytest.mark.parametrize("format", ["clap", "vst3"])
def test_the_editor_draws_takes_a_drag_and_passes_the_space_bar_on(wine, format):
    heard = work_the_editor(wine, format, [format])
    assert heard["keys"] == [0x20] and heard.get("has_gesture", True)


def test_the_test_sound_stops_when_the_host_hides_the_editors_parent(wine):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with wine.start(HOSTS / "editor.exe", "clap", "hide", **pipes) as host:
        assert host.stdout.readline().strip() == b"open"
        wait_for_editor("compare")
        # The Compare tab, and the button that starts it.
        for place, seconds in [("782 448", 1), ("750 545", 5)]:
            script = f"mousemove {place} sleep 0.5 click 1 sleep {seconds}"
            subprocess.run(["xdotool", *script.split()], check=True)
        picture("compare")
        heard = json.loads(host.communicate(timeout=120)[0])
    assert heard["visible_peak"] > 0.01 and heard["hidden_peak"] == 0


@pytest.fixture
def desktop_dpi(wine):
    yield wine.set_dpi
    wine.set_dpi(96)


@pytest.mark.parametrize(
    "dpi, arguments, scale",
    [
        (144, "vst3 awareness=1 before=1.5", 1.5),
        (192, "vst3 awareness=1 before=2", 2),
        (192, "vst3 awareness=2 before=2", 2),
        (144, "vst3 awareness=2 after=1.5", 1.5),
        # A host that tells no scale, and one that leaves scaling to Windows.
        (192, "vst3 awareness=1", 2),
        (192, "vst3 awareness=0", 1),
        # A host with a zoom of its own, and a window that moves to another monitor.
        (96, "vst3 awareness=1 after=2", 2),
        (192, "vst3 awareness=2 before=2 after=1", 1),
        (192, "clap awareness=1 before=2", 2),
        (192, "clap awareness=2 before=2 after=1.5", 1.5),
    ],
)
def test_the_editor_is_whole_at_the_hosts_scale_or_else_the_systems(
    wine, desktop_dpi, dpi, arguments, scale
):
    desktop_dpi(dpi)
    work_the_editor(wine, f"{arguments} at {dpi} dpi", arguments.split(), scale)


def test_the_live_program_plays_a_file_and_opens_its_window(wine):
    soundfile.write(wine.folder / "un été.wav", np.sin(np.arange(48000) / 10) / 4, 48000)
    live = [wine.installed / "Earfield/earfield-live.exe", "un été.wav", "--osc-port", "47614"]
    assert "Playing on the system's default output" in wine.run(*live, "--no-window")
    program = wine.start(*live, "--loop")
    wait_for_editor("live")
    time.sleep(2)
    picture("live")
    wine.run("taskkill", "/im", "earfield-live.exe")
    assert program.wait(60) == 0
    assert len(list(wine.installed.parents[1].glob("Roaming/Earfield/live.json"))) == 1


def test_the_script_uninstalls(wine):
    wine.script("/uninstall")
    assert [path for path in wine.installed.rglob("*") if path.is_file()] == []

"""The archive and the .deb, unpacked away from the checkout and installed into an empty home."""

import os
import re
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pedalboard
import pytest
import soundfile

ARCHIVE = Path(os.environ["EARFIELD_ARCHIVE"])
CLICK = np.eye(1, 1024, dtype=np.float32)


def run(home, *command, check=True, **variables):
    variables |= {"HOME": str(home), "PATH": f"{home}/.local/bin:/usr/bin:/bin"}
    done = subprocess.run(
        command, cwd=home, env=variables, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0 or not check, done.stderr
    return done.stdout + done.stderr


def files(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text().lower(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def is_on_the_left(ears):
    return np.sum(ears[0] ** 2) > 10 * np.sum(ears[1] ** 2) > 0


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("un dossier à part")
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    return folder / ARCHIVE.name.removesuffix(".tar.gz")


@pytest.fixture
def home(package, tmp_path):
    home = tmp_path / "Zoë's home"
    home.mkdir()
    run(home, package / "install.sh")
    return home


def test_the_installed_plugins_play_in_two_hosts(home):
    plugin = pedalboard.load_plugin(str(home / ".vst3/Earfield.vst3"), plugin_name="Earfield")
    plugin.parameters["source_1_azimuth"].raw_value = 0.75
    assert is_on_the_left(plugin(np.tile(CLICK, (2, 1)), 48000))

    (home / ".clap/Earfield.vst3").symlink_to(home / ".vst3/Earfield.vst3")
    audition = Path(os.environ["EARFIELD_HOSTS"]) / "audition"
    run(home, audition, "record", "heard.f32", EARFIELD_BUNDLES=home / ".clap")
    assert 0.05 < np.std(np.fromfile(home / "heard.f32", np.float32)) < 5


def test_the_installed_programs_render_and_play_a_file(home):
    soundfile.write(home / "a click.wav", CLICK[0] / 4, 48000)
    run(home, "earfield", "render", "a click.wav", "-o", "out.wav", "--azimuth", "90")
    assert is_on_the_left(soundfile.read(home / "out.wav")[0].T)

    (home / "alsa.conf").write_text("pcm.default { type null }")
    flags = ["--no-window", "--output", "system", "--osc-port", "47613"]
    said = run(home, "earfield-live", "a click.wav", *flags, ALSA_CONFIG_PATH="alsa.conf")
    assert "Playing on the system's default output" in said


def test_the_manual_the_completions_and_the_licences_are_there(home):
    share = home / ".local/share"
    assert "azimuth" in (share / "man/man1/earfield-render.1").read_text()
    assert "no\\-window" in (share / "man/man1/earfield-live.1").read_text()
    script = """source .local/share/bash-completion/completions/earfield
        COMP_WORDS=(earfield render --azi) COMP_CWORD=2; _earfield earfield --azi render
        echo $COMPREPLY
        COMP_WORDS=(earfield render --room stu) COMP_CWORD=3; _earfield earfield stu --room
        echo $COMPREPLY"""
    assert run(home, "bash", "-c", script) == "--azimuth\nstudio\n"

    manual = share / "doc/earfield"
    for page in manual.rglob("*.md"):
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, link)
    licences = (manual / "LICENCES-INSIDE.txt").read_text()
    for text in ["nice-plug v", "cpal v", "Mozilla Public License Version 2.0", "UBUNTU FONT"]:
        assert text in licences


def test_installing_again_is_harmless_and_uninstalling_leaves_only_the_users_own(package, home):
    own = home / ".clap/Other.clap"
    own.touch()
    before = files(home)
    run(home, package / "install.sh")
    assert "usage" in run(home, package / "install.sh", "--help", check=False)
    assert files(home) == before
    run(home, package / "install.sh", "--uninstall")
    assert files(home) == {own}


def test_the_plugins_need_no_library_of_sound_or_of_windows(package):
    listing = run(package, "readelf", "--dynamic", "Earfield.clap")
    needed = set(re.findall(r"NEEDED.*\[(?:lib)?([a-z_]+)", listing))
    assert {"c"} <= needed <= {"c", "m", "gcc_s", "ld", "dl", "pthread"}
    assert b"libjack" not in (package / "Earfield.clap").read_bytes()
    assert "libjack" not in run(package, "readelf", "--dynamic", "bin/earfield-live")


@pytest.mark.skipif(not Path("/usr/bin/dpkg-deb").exists(), reason="it is made only on Debian")
def test_the_deb_has_the_same_where_the_system_looks(package, tmp_path):
    architecture = run(tmp_path, "dpkg", "--print-architecture").strip()
    deb = ARCHIVE.with_name(f"earfield_{package.name.split('-')[1]}_{architecture}.deb")
    run(tmp_path, "dpkg-deb", "--extract", deb, ".")
    for installed, packed in [("lib/clap/Earfield.clap", "Earfield.clap"), ("bin/earfield",) * 2]:
        assert (tmp_path / "usr" / installed).read_bytes() == (package / packed).read_bytes()
    glibc = re.search(r"glibc (2\.\d+)", (package / "system.txt").read_text())[1]
    assert f"libc6 (>= {glibc})" in run(tmp_path, "dpkg-deb", "--field", deb, "Depends")

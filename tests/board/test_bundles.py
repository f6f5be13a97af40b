"""What a user copies to a board: the mip manifests, and the bundles of mpy_build.sh."""

import json
import os
import re
import runpy
import shutil
import subprocess

import pytest

import ledctl
import lt3966
import sim
from benchmarks.bundle import ROOT
from lt3966 import basic

PACKAGES = ("lt3966", "ledctl")
BASIC = ROOT / "lt3966" / "basic.py"
BUILD = ROOT / "mpy_build.sh"


def board_files(*packages, suffix=".py"):
    return sorted(
        file.relative_to(ROOT).with_suffix(suffix).as_posix()
        for package in packages
        for file in (ROOT / package).rglob("*.py")
        if file.name != "__main__.py" and "host" not in file.relative_to(ROOT).parts
        if file != BASIC
    )


def contents(lib):
    files = [file for file in lib.rglob("*") if file.is_file()]
    return {file.relative_to(lib).as_posix(): file.read_bytes() for file in files}


@pytest.fixture
def build(tmp_path):
    """Runs the script from elsewhere, into a relative folder with a space in its name."""

    def run(*arguments, script=BUILD):
        command = [script, "--out", "my board", *arguments]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        result.files = contents(tmp_path / "my board" / "lib")
        return result

    return run


def fake_compiler(folder, body):
    """A compiler that is called as `-s NAME -o OUTPUT SOURCE`."""
    path = folder / "fake-cross"
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("folder", "packages"), [(".", PACKAGES), ("lt3966", ["lt3966"]), ("ledctl", ["ledctl"])]
)
def test_a_manifest_lists_exactly_the_board_files(folder, packages):
    manifest = json.loads((ROOT / folder / "package.json").read_text())
    assert sorted(target for target, _ in manifest["urls"]) == board_files(*packages)
    for target, source in manifest["urls"]:
        assert ROOT / folder / source == ROOT / target
    assert manifest["version"] == lt3966.__version__


def test_mip_installs_the_basic_driver_under_the_full_ones_name():
    manifest = json.loads((ROOT / "lt3966" / "basic.json").read_text())
    assert manifest == {"version": lt3966.__version__, "urls": [["lt3966.py", BASIC.name]]}


def test_whatever_can_be_copied_alone_has_the_distributions_version():
    assert {module.__version__ for module in (basic, ledctl, sim)} == {lt3966.__version__}


def test_the_manifest_for_freezing_takes_exactly_the_board_files(monkeypatch):
    monkeypatch.chdir(ROOT)  # as MicroPython's build does
    frozen = []
    runpy.run_path("manifest.py", {"module": frozen.append})
    assert sorted(frozen) == board_files(*PACKAGES)


def test_no_board_file_joins_two_f_strings_which_micropython_refused_until_1_24():
    joined = re.compile(r'f"[^"\n]*"\s+f"')
    assert joined.search('f"{a}"\n    f"{b}"')
    for name in [*board_files(*PACKAGES), BASIC]:
        assert not joined.search((ROOT / name).read_text("utf-8")), name


def test_the_micropython_bundle_has_the_board_files_and_prints_their_sizes(build, compiler):
    result = build("--mpy-cross", compiler)
    assert sorted(result.files) == board_files(*PACKAGES, suffix=".mpy")
    for name, data in result.files.items():
        assert data[:1] == b"M"
        assert f" {len(data)}  {name}\n" in result.stdout


def test_the_basic_bundle_is_one_file_under_the_full_drivers_name(build, compiler):
    assert build("--basic", "--circuitpython").files == {"lt3966.py": BASIC.read_bytes()}
    result = build("--basic", "--mpy-cross", compiler)
    assert list(result.files) == ["lt3966.mpy"]
    assert f" {len(result.files['lt3966.mpy'])}  lt3966.mpy\n" in result.stdout


def test_either_driver_replaces_the_other_and_leaves_ledctl(build):
    full = build("--circuitpython").files
    assert sorted(build("--basic", "--circuitpython").files) == [
        *board_files("ledctl"),
        "lt3966.py",
    ]
    assert build("--circuitpython").files == full


def test_without_its_compiler_circuitpython_gets_source_and_the_reason(build):
    result = build("--circuitpython")
    assert result.files == {name: (ROOT / name).read_bytes() for name in board_files(*PACKAGES)}
    assert "refuses" in result.stdout


def test_circuitpython_gets_what_its_own_compiler_wrote_and_no_stale_source(build, tmp_path):
    build("--circuitpython")
    (tmp_path / "my board/lib/other.py").write_text("mine")
    fake_compiler(tmp_path, 'printf C6 >"$4"')
    result = build("--circuitpython", "fake-cross")
    expected = dict.fromkeys(board_files(*PACKAGES, suffix=".mpy"), b"C6")
    assert result.files == {**expected, "other.py": b"mine"}


def test_circuitpython_never_gets_micropython_files(build, compiler):
    result = build("--circuitpython", compiler)
    assert (result.returncode, result.files) == (1, {})
    assert "CircuitPython's own mpy-cross" in result.stderr


def test_micropython_never_gets_circuitpython_files(build, tmp_path):
    result = build("--mpy-cross", fake_compiler(tmp_path, 'printf C6 >"$4"'))
    assert (result.returncode, result.files) == (1, {})


def test_the_first_error_stops_the_build_and_leaves_the_last_bundle(build, tmp_path):
    before = build("--circuitpython").files
    result = build("--mpy-cross", fake_compiler(tmp_path, "echo tried >&2; exit 3"))
    assert result.returncode == 1
    assert result.stderr.count("tried") == 1
    assert "cannot compile lt3966/" in result.stderr
    assert result.files == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--mpy-cross", "no/such"], "cannot run 'no/such'"),
        (["--circuitpython", "no-such"], "cannot run 'no-such'"),
        (["--out"], "--out needs a path"),
        (["--fast"], "unknown argument '--fast'"),
    ],
)
def test_a_bad_argument_is_named(build, arguments, message):
    result = build(*arguments)
    assert result.returncode == 1
    assert message in result.stderr


def test_a_checkout_named_lib_is_not_overwritten(build, tmp_path):
    checkout = tmp_path / "my board" / "lib"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, checkout / package)
    result = build("--circuitpython", script=shutil.copy(BUILD, checkout))
    assert "is the source itself" in result.stderr
    assert os.path.isdir(checkout / "lt3966" / "host")

"""The package, installed in each way and used from outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

import lt3966
from benchmarks.bundle import ROOT

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def as_wheel(source):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", source / "dist", source)
    (wheel,) = (source / "dist").glob("*-py3-none-any.whl")
    return wheel


def as_git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message", "The package")
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_an_installed_copy_does_the_main_jobs(tmp_path, package):
    source, installed = tmp_path / "source", tmp_path / "installed"
    litter = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "*venv*")
    shutil.copytree(ROOT, source, ignore=litter)
    run(*PIP, "install", *OFFLINE, "--target", installed, package(source))
    work = shutil.copytree(source / "examples", tmp_path / "work")
    shutil.rmtree(source)

    def python(*arguments):
        # -S keeps the checkout's editable install out of reach, but not the dependencies.
        path = os.pathsep.join([str(installed), sysconfig.get_path("purelib")])
        return run(sys.executable, "-S", *arguments, cwd=work, env={"PYTHONPATH": path})

    assert "CH2 OPEN" in python("-m", "sim", "run", "--bench", "demo_bench.py", "demo.py")
    assert "0x5F" in python("-m", "sim", "run", installed / "bin" / "lt3966", "scan")
    design = python(installed / "bin" / "ledctl", "design", "isl97672b", "--current", "20mA")
    assert "20.5 k" in design
    assert " passed" in python("-m", "pytest", "derating")
    assert (installed / f"led_drivers-{lt3966.__version__}.dist-info").is_dir()
    packages = {path.parent.name for path in installed.glob("*/__init__.py")}
    assert packages == {path.parent.name for path in installed.glob("*/py.typed")}
    assert packages == {"lt3966", "ledctl", "sim"}

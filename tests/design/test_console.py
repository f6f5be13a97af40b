import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def run_command(body, encoding="utf-8", **streams):
    script = f"import sys\nfrom ledctl.host.console import run\ndef command():\n {body}\n"
    environment = {**os.environ, "PYTHONIOENCODING": encoding, "PYTHONUNBUFFERED": ""}
    return subprocess.run(
        [sys.executable, "-c", script + "sys.exit(run(command))"],
        cwd=ROOT,
        env=environment,
        timeout=60,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
    )


@pytest.mark.parametrize("body", ["return 3", "sys.exit(3)"])
def test_passes_on_the_exit_code(body):
    assert run_command(body).returncode == 3


def test_ctrl_c_ends_quietly_and_keeps_what_was_printed():
    done = run_command("print('so far'); import signal; signal.default_int_handler(2, None)")
    assert (done.returncode, done.stdout.strip(), done.stderr) == (130, b"so far", b"")


@pytest.mark.parametrize("length", [1, 1_000_000])
def test_a_closed_pipe_ends_quietly(length):
    reader, writer = os.pipe()
    os.close(reader)
    done = run_command(f"print('x' * {length}); return 0", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with open("/dev/full", "wb") as full:
        done = run_command("print('x'); return 0", stdout=full)
    assert done.returncode == 74
    assert done.stderr == b"cannot write the output: No space left on device\n"


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("ascii", "1 kohm 2 uH"), ("cp1252", "1 kohm 2 µH"), ("utf-8", "1 kΩ 2 µH")],
)
def test_spells_out_only_what_the_terminal_lacks(encoding, text):
    body = r"t = '1 k\u03a9 2 \xb5H'; print(t); print(t, file=sys.stderr); return 0"
    done = run_command(body, encoding)
    assert done.stdout.strip() == done.stderr.strip() == text.encode(encoding)

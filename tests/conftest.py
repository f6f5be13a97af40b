import os
import signal

import pytest
from hypothesis import settings

from benchmarks.bundle import find_tool
from sim.clock import Clock
from tests.virtual_time import virtual_time

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_interrupts():
    """A shell starts a background job with SIGINT ignored, and subprocesses would inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def _restore_sigterm():
    """An example installs its own handler."""
    before = signal.getsignal(signal.SIGTERM)
    yield
    signal.signal(signal.SIGTERM, before)


@pytest.fixture
def clock():
    """A virtual clock that the drivers' waits follow, with Blinka's real modules left in place."""
    clock = Clock()
    with virtual_time(clock):
        yield clock


@pytest.fixture(scope="session")
def tool():
    """Finds an outside command. A test skips without it, but not in CI."""

    def find(name):
        path = find_tool(name)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"the {name} command is not installed, or not built for this platform")
        return path

    return find

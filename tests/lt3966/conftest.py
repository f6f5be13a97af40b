from functools import partial

import pytest

from lt3966._busio import BusioPort
from tests.lt3966.linux import REAL
from tests.lt3966.rig import EVERY_KIND, SIMULATED, Rig


@pytest.fixture(params=[*SIMULATED, *REAL])
def make_rig(request, clock, mocker):
    kind = request.param
    return partial(Rig, clock, kind, partial(REAL[kind], mocker) if kind in REAL else None)


@pytest.fixture(params=[*EVERY_KIND, *REAL])
def any_rig(request, clock, mocker):
    """Like `rig`, and also on every port that has a quirk."""
    kind = request.param
    return Rig(clock, kind, partial(REAL[kind], mocker) if kind in REAL else None)


@pytest.fixture
def rig(make_rig):
    """A chip at 2 MHz with 0.33 ohm sense resistors, once on every kind of bus."""
    return make_rig()


@pytest.fixture
def led(rig):
    return rig.attach(clock=2_000_000, sense_ohms=0.33, feedback_divider=rig.chip.feedback_divider)


@pytest.fixture
def plain(clock):
    """The same chip on one bus, for what does not depend on the kind."""
    return Rig(clock, "machine")


@pytest.fixture(params=["host", "board"])
def platform(request, mocker):
    """A board has no threads, so its batches work on the cache itself."""
    for module in ("lt3966", "lt3966._adc", "lt3966.multi"):
        mocker.patch(module + ".THREADS", request.param == "host")
    if request.param == "board":  # smbus2 stays, for the tests that try every port
        mocker.patch("lt3966.host._ports.BlinkaPort", BusioPort)
    return request.param

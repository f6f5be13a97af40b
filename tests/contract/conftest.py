import pytest

from tests.contract.drivers import DRIVERS, PORTS, Setup


@pytest.fixture(params=DRIVERS)
def driver(request):
    """The module that a program imports as `lt3966`."""
    return DRIVERS[request.param]


@pytest.fixture(params=PORTS)
def rig(request, driver, clock):
    """Each driver on each port that both support."""
    return Setup(driver, clock, request.param)


@pytest.fixture(params=["machine", "busio"])
def plain(request, driver, clock):
    """For what does not depend on a port's quirks."""
    return Setup(driver, clock, request.param)

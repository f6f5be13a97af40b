import pytest
from hypothesis import settings

from sim.clock import Clock
from tests.virtual_time import virtual_time

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture
def clock():
    """A virtual clock that the drivers' waits follow, with Blinka's real modules left in place."""
    clock = Clock()
    with virtual_time(clock):
        yield clock

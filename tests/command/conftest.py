import pytest

from tests.command.desk import Desk


@pytest.fixture
def desk():
    desk = Desk()
    yield desk
    assert desk.bench.misuse == []

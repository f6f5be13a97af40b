import pytest

from tests.ledctl.board import Board


@pytest.fixture(params=["circuitpython", "micropython"])
def board(request, clock):
    """Wires a helper to its model, once with each platform's pins."""
    return Board(clock, request.param)

"""Looking up what a wire or a light did, in a history that forgets."""

import pytest

from sim.bench import Bench
from sim.history import History
from sim.light import Light


def test_a_wire_tells_its_signal_at_a_time():
    bench = Bench()
    bench.clock.sleep(1)
    for duty, frequency in ((1, 0), (0, 0), (0.25, 200)):
        bench.wire(5).drive("test", duty, frequency)
        bench.clock.sleep(1)
    signals = [bench.wire(5).at(second) for second in (0.5, 1, 1.999, 2, 3.5)]
    assert [signal.duty for signal in signals] == [None, 1, 1, 0, 0.25]
    assert (signals[-1].time, signals[-1].frequency) == (3, 200)


@pytest.mark.parametrize("kind", ["wire", "light"])
def test_a_time_that_was_dropped_is_an_error(kind):
    bench = Bench()
    wire, light = bench.wire(5), Light(bench.clock, "lamp")
    for step in range(1, 24_001):  # 120 s of fading
        wire.drive("test", step / 30_000, 1000)
        light.show(step / 30_000, 0.1, 12)
        bench.clock.sleep(0.005)
    thing = wire if kind == "wire" else light
    assert thing.at(20).duty == 4001 / 30_000
    assert thing.at(110.001).duty == 22_001 / 30_000
    with pytest.raises(ValueError, match=r"back to 19.9 s: .* begin at 20.000 s.*history.limit"):
        thing.at(19.9)
    assert repr(thing.history).startswith("(4001 dropped) [")


def test_a_raised_limit_keeps_more():
    bench = Bench()
    wire = bench.wire(5)
    wire.history.limit = 30_000
    for step in range(24_000):
        wire.drive("test", step % 2)
        bench.clock.sleep(0.005)
    assert wire.at(0.006).duty == 1


@pytest.mark.parametrize(("limit", "first"), [(2, 9), (5, 6), (7, 4), (100, 3)])
def test_the_limit_can_change_after_some_were_dropped(limit, first):
    history = History(5)
    for entry in range(8):
        history.append(entry)
    history.limit = limit
    for entry in range(8, 11):
        history.append(entry)
    assert (list(history), history[-1], history.dropped) == (list(range(first, 11)), 10, first)


@pytest.mark.parametrize("limit", [0, -1, 1e6, None])
def test_a_limit_that_is_no_count_is_refused(limit):
    with pytest.raises(ValueError, match="whole number from 1 up"):
        History().limit = limit

"""`at_every_line` shows the races that a board's callbacks would."""

import re
import sys

import pytest

from sim.clock import Clock
from sim.host import at_every_line
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model


class Counter:
    count = 0

    def add(self):
        before = self.count
        self.count = before + 1


def two_presses(interrupted_by):
    counter = Counter()
    with interrupted_by(counter.add):
        counter.add()
    assert counter.count == 2


def test_a_failure_names_the_line_and_the_pass_that_repeats_it():
    with pytest.raises(AssertionError) as failure:
        at_every_line(two_presses)
    line = Counter.add.__code__.co_firstlineno + 2
    assert f"test_races.py:{line}\n    self.count = before + 1" in str(failure.value)
    number = int(re.search(r"only=(\d+)", str(failure.value))[1])
    with pytest.raises(AssertionError, match=f"test_races.py:{line}"):
        at_every_line(two_presses, only=number)
    assert at_every_line(two_presses, only=number - 1) == 1


@pytest.mark.parametrize(("repeats", "places"), [(True, {0, 1, 2, 3, 4}), (False, {0, 1, 2, 4})])
def test_the_handler_runs_once_in_each_pass(repeats, places):
    seen = []

    def scenario(interrupted_by):
        done = []
        with interrupted_by(lambda: seen.append(len(done))):
            done.append("first")
            while len(done) < 2:
                done.append("second")
            for _ in range(2):
                done.append("looped")

    before = sys.gettrace()
    assert at_every_line(scenario, repeats=repeats) == len(seen)
    assert (set(seen), sys.gettrace()) == (places, before)


def test_a_bus_call_is_one_step_with_all_that_it_calls():
    def scenario(interrupted_by):
        bus, inside = I2CBus(Clock()), []

        def watcher():
            inside.append(True)
            inside.pop()

        def handler():
            assert not inside

        chip = LT3966Model(bus, 0x50)
        chip.watch_commits(watcher)
        i2c = MachineI2C(bus)
        with interrupted_by(handler):
            i2c.writeto(0x50, b"\x12\xe0\x9b")
        assert chip.peek(0x12) == 0xE0

    assert at_every_line(scenario) <= 3


def test_what_a_handler_raises_comes_out_of_the_interrupted_line():
    reached = set()

    def ctrl_c():
        raise KeyboardInterrupt

    def scenario(interrupted_by):
        step = 0
        with pytest.raises(KeyboardInterrupt), interrupted_by(ctrl_c):  # noqa: PT012
            step = 1
            step = 2
        reached.add(step)

    at_every_line(scenario)
    assert reached == {0, 1, 2}


def test_a_scenario_that_could_prove_nothing_is_refused():
    with pytest.raises(ValueError, match="no `with interrupted_by"):
        at_every_line(lambda interrupted_by: None)
    with pytest.raises(TypeError, match="must be a function"):
        at_every_line(lambda interrupted_by: interrupted_by(None))
    with pytest.raises(ValueError, match="no pass 99"):
        at_every_line(quiet, only=99)


def quiet(interrupted_by):
    with interrupted_by(list):
        pass

"""No mix of settings, bus trouble and resets loses a write in silence, or is ever too bright."""

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from lt3966 import LT3966Error
from sim.clock import Clock
from sim.i2c import Trouble
from tests.lt3966.rig import EVERY_KIND, HIDES_NACKS, ONE_STOP, SIMULATED, Rig
from tests.virtual_time import virtual_time

FULL_CURRENT = 0.25 / 0.33
DUTIES = st.sampled_from([0, 1, 248, 256, 0xFFFE, 0xFFFF]) | st.integers(0, 0xFFFF)
CHANNELS = st.sampled_from([1, 1, 1, 0, 2, 3])  # mostly one, so that changes meet
CHANGES = st.tuples(
    CHANNELS,
    st.one_of(
        st.tuples(st.just("duty_cycle"), DUTIES),
        st.tuples(st.just("analog"), st.integers(0, 255)),
        st.tuples(st.just("resolution"), st.integers(6, 13)),
        st.tuples(st.sampled_from(["enabled", "bam", "in_phase"]), st.booleans()),
        st.tuples(st.just("alert_mask"), st.integers(0, 15)),
    ),
)


def expected_duty(wish):
    if not wish["enabled"]:
        return 0
    if wish["duty_cycle"] in (0, 0xFFFF):
        return wish["duty_cycle"] / 0xFFFF
    steps = 2 ** wish["resolution"]
    return max(1, wish["duty_cycle"] * steps // 0x10000) / steps


def expected_light(wish):
    return expected_duty(wish) * FULL_CURRENT * (wish["analog"] + 1) / 256


class Machine(RuleBasedStateMachine):
    def __init__(self, kind):
        super().__init__()
        self.rig = Rig(Clock(), kind)
        self.time = virtual_time(self.rig.clock)
        self.time.start()
        self.led = self.rig.attach(clock=2e6, retries=1)
        fresh = {"duty_cycle": 0, "analog": 255, "resolution": 13, "enabled": True}
        fresh |= {"bam": False, "in_phase": False, "alert_mask": 0}
        self.wishes = [dict(fresh) for _ in range(4)]
        self.states = [self.rig.watch(index) for index in range(4)]
        self.told_of_error = False
        self.resets_known = 0

    def teardown(self):
        try:
            self.calm_down()
        finally:
            self.time.stop()

    def resets(self):
        return sum(event.kind == "reset" for event in self.rig.chip.events)

    def attempt(self, action, repairs=False):
        lights = self.rig.chip.channels
        starts = [
            max(light.duty, light.programmed_duty) * light.programmed_current for light in lights
        ]
        for states, light in zip(self.states, lights):
            states.clear()
            light.history.clear()
        resets = self.resets()
        try:
            action()
        except LT3966Error:
            self.told_of_error = True
        else:
            self.told_of_error = False
        # A reset that nobody could know of yet has put ADIM back to full.
        if self.resets() == (resets if repairs else self.resets_known):
            for start, wish, states, light in zip(starts, self.wishes, self.states, lights):
                seen = [duty * current for duty, current in states]
                seen += [sample.average_current for sample in light.history]
                assert max(seen, default=0) <= max(start, expected_light(wish)) + 1e-12

    def change(self, changes):
        for index, (name, value) in changes:
            self.wishes[index][name] = value
            setattr(self.led.channels[index], name, value)

    @initialize(duty=DUTIES, analog=st.integers(0, 255))
    def start_lit(self, duty, analog):
        self.trade(1, duty, analog)
        self.rig.settle()

    @rule(index=CHANNELS, duty=DUTIES, analog=st.integers(0, 255))
    def trade(self, index, duty, analog):
        self.set_together([(index, ("duty_cycle", duty)), (index, ("analog", analog))])

    @rule(change=CHANGES)
    def set_one(self, change):
        self.attempt(lambda: self.change([change]))

    @rule(index=CHANNELS, step=st.integers(-300, 300))
    def nudge(self, index, step):
        duty = min(max(self.wishes[index]["duty_cycle"] + step, 0), 0xFFFF)
        self.set_one((index, ("duty_cycle", duty)))

    @rule(changes=st.lists(CHANGES, min_size=2, max_size=8))
    def set_together(self, changes):
        def batch():
            with self.led.batch():
                self.change(changes)

        self.attempt(batch)

    @rule(on=st.booleans())
    def set_watchdog(self, on):
        self.attempt(lambda: setattr(self.led, "watchdog", on))

    @rule(seed=st.integers(0, 999), chance=st.sampled_from([0.003, 0.02]))
    def make_noise(self, seed, chance):
        self.rig.bus.trouble = Trouble(seed, flip=chance, nack=chance, lost_ack=chance)

    @rule(skip=st.integers(0, 30), how=st.sampled_from(["nack", "lost_ack"]), changes=CHANGES)
    def cut_a_change_short(self, skip, how, changes):
        self.rig.bus.inject(skip, count=8, **{how: True})
        self.set_together([changes, (changes[0], ("duty_cycle", skip * 2000))])

    @rule(stuck=st.booleans(), connected=st.booleans())
    def break_the_bus(self, stuck, connected):
        self.rig.bus.stuck, self.rig.chip.connected = stuck, connected

    @rule()
    def brown_out(self):
        self.rig.chip.power_cycle()

    @rule(seconds=st.sampled_from([0.001, 0.01, 0.2]))
    def wait(self, seconds):
        self.rig.clock.sleep(seconds)

    @rule()
    def service(self):
        self.attempt(self.led.service, repairs=True)

    @rule()
    def calm_down(self):
        bus = self.rig.bus
        bus.trouble, bus.stuck, self.rig.chip.connected = None, False, True
        bus._script.clear()  # mishaps that were scheduled for bytes never sent
        self.service()
        assert not self.told_of_error
        self.resets_known = self.resets()
        self.the_chip_holds_every_wish_unless_we_were_told()

    @invariant()
    def the_chip_holds_every_wish_unless_we_were_told(self):
        for channel, wish in zip(self.led.channels, self.wishes):
            assert {name: getattr(channel, name) for name in wish} == wish
        if self.told_of_error or self.resets() != self.resets_known:
            return
        for bank, light, wish in zip(range(16, 80, 16), self.rig.chip.channels, self.wishes):
            assert light.programmed_duty == expected_duty(wish)
            assert self.rig.chip.peek(bank) >> 4 == wish["alert_mask"]
            assert self.rig.chip.peek(bank + 1) & 0x0A == 2 * wish["bam"] + 8 * wish["in_phase"]
            assert self.rig.chip.peek(bank + 4) == wish["analog"]

    @invariant()
    def the_bus_is_free(self):
        assert self.rig.is_free()


@pytest.mark.parametrize("kind", SIMULATED)
def test_no_write_is_lost_in_silence_and_no_state_is_too_bright(kind):
    run_state_machine_as_test(
        lambda: Machine(kind), settings=settings(max_examples=40, stateful_step_count=40)
    )


class Resets(Machine):
    """Resets also fall inside operations, and the current is checked after every STOP."""

    def __init__(self, kind):
        super().__init__(kind)
        # The most that a channel has been allowed since its wish last arrived: (ADIM, enabled).
        self.allowed = [(255, True)] * 4
        self.overdrives = []
        self.rig.chip.watch_commits(lambda: self.overdrives.extend(self.overdriven()))

    def overdriven(self):
        return [
            (index, light.programmed_current)
            for index, (light, (analog, enabled)) in enumerate(
                zip(self.rig.chip.lights, self.allowed)
            )
            if light.programmed_duty
            and not (enabled and self.rig.chip.peek(16 * index + 0x14) <= analog)
        ]

    def change(self, changes):
        for index, (name, value) in changes:
            analog, enabled = self.allowed[index]
            if name == "analog":
                self.allowed[index] = max(analog, value), enabled
            elif name == "enabled":
                self.allowed[index] = analog, enabled or value
        super().change(changes)

    def attempt(self, action, repairs=False):
        resets, mishaps = self.resets(), self.mishaps()
        self.overdrives.clear()
        try:
            action()
        except LT3966Error:
            self.told_of_error = True
        else:
            self.told_of_error = False
        reset, noisy = self.resets() != resets, self.mishaps() != mishaps
        # The stated gap: a reset within a transfer that the bus cuts into several STOPs.
        if not reset or (self.rig.kind in ONE_STOP and not noisy):
            assert not self.overdrives
        if reset and noisy:  # the guard itself may have been lost
            self.calm_down()
        elif not self.told_of_error:
            for index, wish in enumerate(self.wishes):
                still_on = not self.rig.chip.peek(0x00) >> index & 1 and self.allowed[index][1]
                hidden = still_on and self.rig.kind in HIDES_NACKS
                self.allowed[index] = wish["analog"], wish["enabled"] or hidden
        assert not self.overdriven()

    def mishaps(self):
        bus = self.rig.bus
        return bus.trouble, bus.trouble and bus.trouble.count, len(bus._script)

    @rule(changes=st.lists(CHANGES, min_size=1, max_size=4), bits=st.integers(0, 500))
    def reset_during_a_change(self, changes, bits):
        timer = self.rig.clock.call_later(bits / 400_000, self.rig.chip.power_cycle)
        self.set_together(changes)
        timer.cancel()

    @rule(index=CHANNELS, duty=DUTIES, bits=st.integers(0, 200))
    def reset_during_a_step(self, index, duty, bits):
        self.reset_during_a_change([(index, ("duty_cycle", duty))], bits)

    @rule()
    def calm_down(self):
        bus = self.rig.bus
        bus.trouble, bus.stuck, self.rig.chip.connected = None, False, True
        bus._script.clear()
        for _ in range(25):
            self.service()
            assert not self.told_of_error
        self.resets_known = self.resets()
        super().the_chip_holds_every_wish_unless_we_were_told()

    @invariant()
    def the_chip_holds_every_wish_unless_we_were_told(self):
        if self.rig.kind not in HIDES_NACKS:
            super().the_chip_holds_every_wish_unless_we_were_told()


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_no_reset_gives_more_current_than_was_set_on_any_port(kind):
    run_state_machine_as_test(
        lambda: Resets(kind), settings=settings(max_examples=15, stateful_step_count=40)
    )

"""The latest order wins, at whichever line a callback or a thread gives it."""

import itertools
import sys
import threading
from types import SimpleNamespace

import pytest

from ledctl import _crossfade, _reset  # noqa: F401  (or one pass would have their lines too)
from ledctl.curve import duty_for
from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.ht7945 import HT7945
from ledctl.pwm import PWMLight
from lt3966 import basic
from sim.clock import Clock
from sim.host import at_every_line
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from sim.pins import Pin
from sim.wire import Wire
from tests.ledctl.timers import Flooring, Ideal


def backlight(clock):
    pwm = Ideal(2000)
    light = HT7945(pwm, timer_steps=65536)
    return light, [lambda: pwm.duty_cycle], light.deinit


def pwm_light(clock):
    pwm = Ideal()
    light = PWMLight(pwm)
    return light, [lambda: pwm.duty_cycle], lambda: setattr(light, "duty_cycle", 0)


def plain_pwm(clock):
    pwm = Ideal()
    return pwm, [lambda: pwm.duty_cycle], None  # only an off through the fader is promised


class Channel:
    """On a chip that takes what its channels want when the outermost batch ends."""

    minimum_duty_cycle = 8

    def __init__(self, chip):
        self.batch = lambda: chip
        self.off_count = self.wanted = self.held = 0

    @property
    def duty_cycle(self):
        return self.wanted

    @duty_cycle.setter
    def duty_cycle(self, duty):
        with self.batch():
            self.off_count, self.wanted = self.off_count + (not duty), duty


class Chip:
    def __init__(self):
        self.channels, self.depth = [Channel(self), Channel(self)], 0

    def __enter__(self):
        self.depth += 1

    def __exit__(self, *exception):
        self.depth -= 1
        first, second = self.channels
        if not self.depth:
            first.held, second.held = first.wanted, second.wanted

    def deinit(self):
        for channel in self.channels:
            channel.duty_cycle = channel.held = 0


def batched_group(clock):
    chip = Chip()
    meters = [lambda channel=channel: channel.held for channel in chip.channels]
    return Group(chip.channels), meters, chip.deinit


def basic_driver(clock, grouped):
    chip = LT3966Model(I2CBus(clock))
    led = basic.LT3966(MachineI2C(chip.bus))
    meters = [lambda at=at: chip.channels[at].programmed_duty for at in range(1 + grouped)]
    return Group(led.channels[:2]) if grouped else led.channels[0], meters, led.deinit


def nested_group(clock):
    (first, meters, _), (second, more, _) = backlight(clock), pwm_light(clock)

    def off():
        first.duty_cycle = second.duty_cycle = 0

    return Group([Group([first]), second]), meters + more, off


SINGLES, GROUPS = [backlight, pwm_light, plain_pwm], [batched_group, nested_group]


@pytest.fixture
def build(clock):
    """Makes a light at half brightness, or as `prepare` leaves it."""

    def build(kind, prepare):
        light, meters, off = kind(clock)
        rig = SimpleNamespace(light=light, fader=Fader(light), clock=clock, off=off)
        rig.outputs = lambda: [meter() for meter in meters]
        rig.fader.brightness = 0.5
        prepare(rig)
        return rig

    return build


def at_rest(rig):
    pass


def dark(rig):
    rig.fader.brightness = 0


def fading(brightness, wait, mix=None):
    def prepare(rig):
        rig.fader.start(brightness, 1, mix=mix)
        rig.clock.sleep(0.2)
        rig.fader.update()
        rig.clock.sleep(wait)

    return prepare


def update(rig):
    rig.fader.update()


def setting(name, value):
    return lambda rig: setattr(rig.fader if name == "brightness" else rig.light, name, value)


def finish(rig):
    for _ in range(3):
        rig.clock.sleep(0.4)
        rig.fader.update()
    assert not rig.fader.fading
    return rig.outputs()


def near(duties):
    return pytest.approx(duties, abs=1)


# How things stand, and the call that is interrupted.
STEPS = {
    "step": (fading(1, 0.2), update),
    "last step": (fading(1, 1), update),
    "step out": (fading(0, 0.2), update),
    "last step out": (fading(0, 1), update),
    "stop": (fading(1, 0.2), lambda rig: rig.fader.stop()),
    "look": (fading(1, 0.2), lambda rig: (rig.fader.brightness, rig.fader.brightness_for(0.5))),
}
ORDERS = {
    "start from dark": (dark, lambda rig: rig.fader.start(1, 1)),
    "start again": (fading(1, 0.01), lambda rig: rig.fader.start(1, 1)),
    "turn": (fading(1, 0.01), lambda rig: rig.fader.start(0.8, 1)),
    "fade": (at_rest, lambda rig: rig.fader.fade(1, 0.015)),
    "brightness": (fading(1, 0.2), setting("brightness", 0.9)),
}
GROUP_STEPS = {
    "crossfade step": (fading(1, 0.2, (0, 1)), update),
    "last crossfade step": (fading(1, 1, (0, 1)), update),
    "mix": (at_rest, setting("mix", (0.5, 1))),
    "mix in a fade": (fading(1, 0.2), setting("mix", (0, 1))),
}
GROUP_ORDERS = {
    "crossfade": (at_rest, lambda rig: rig.fader.start(1, 1, mix=(0.5, 1))),
    "duty": (at_rest, setting("duty_cycle", 50_000)),
}
OFFS = {
    "fader": setting("brightness", 0),
    "duty": setting("duty_cycle", 0),
    "lights": lambda rig: rig.off(),
    "group": lambda rig: rig.light.deinit(),
}
OFFS_IN_A_FADE = {f"off by {name}": (fading(1, 0.2), off) for name, off in OFFS.items()}
OFFS_IN_A_FADE["off in a fade out"] = (fading(0, 0.2), OFFS["lights"])


def cases(for_all, for_groups, others=((),)):
    return [
        pytest.param(kind, *calls[name], *other, id="-".join([kind.__name__, name, *other]))
        for kinds, calls in ((SINGLES + GROUPS, for_all), (GROUPS, for_groups))
        for kind, name, other in itertools.product(kinds, calls, others)
        if other in ((), ("fader",)) or (kind in GROUPS if "group" in other else kind != plain_pwm)
    ]


def outcomes(build, kind, prepare, call, handler):
    """What the lights end at, for each line in turn. The handler after the call comes last."""
    seen = []

    def scenario(interrupted_by):
        rig = build(kind, prepare)
        with interrupted_by(lambda: handler(rig)):
            call(rig)
        seen.append(finish(rig))

    at_every_line(scenario)
    return seen[1:] + seen[:1]


every_off = [(name,) for name in OFFS]


@pytest.mark.parametrize(("kind", "prepare", "call", "off"), cases(STEPS, GROUP_STEPS, every_off))
def test_an_off_at_any_line_of_a_step_ends_dark(build, kind, prepare, call, off):
    def scenario(interrupted_by):
        rig = build(kind, prepare)
        with interrupted_by(lambda: OFFS[off](rig)):
            call(rig)
        assert not any(rig.outputs())
        assert not any(finish(rig))
        assert rig.fader.brightness == 0

    at_every_line(scenario)


@pytest.mark.parametrize(("grouped", "off"), [(False, "lights"), (True, "duty")])
def test_the_same_down_to_the_registers_of_the_basic_driver(build, grouped, off):
    def scenario(interrupted_by):
        rig = build(lambda clock: basic_driver(clock, grouped), fading(1, 0.2))
        with interrupted_by(lambda: OFFS[off](rig)):
            rig.fader.update()
        assert not any(rig.outputs())
        assert not any(finish(rig))

    at_every_line(scenario, repeats=False)


@pytest.mark.parametrize(("kind", "prepare", "call", "off"), cases(ORDERS, GROUP_ORDERS, every_off))
def test_an_off_comes_wholly_before_a_new_order_or_wins(build, kind, prepare, call, off):
    rig = build(kind, prepare)
    OFFS[off](rig)
    call(rig)
    as_if_before = finish(rig)
    seen = outcomes(build, kind, prepare, call, OFFS[off])
    lit = [duties for duties in seen if any(duties)]
    assert lit == [near(as_if_before)] * len(lit)
    assert not any(map(any, seen[len(seen) // 2 :]))  # it notes the counts at its start


@pytest.mark.parametrize(("kind", "prepare", "call"), cases(STEPS, GROUP_STEPS))
@pytest.mark.parametrize(
    "order", [setting("brightness", 0.3), lambda rig: rig.fader.start(0.3, 1)], ids=["set", "start"]
)
def test_a_new_order_outlasts_the_step_that_it_interrupts(build, kind, prepare, call, order):
    def scenario(interrupted_by):
        rig = build(kind, prepare)
        with interrupted_by(lambda: order(rig)):
            call(rig)
        if rig.fader.fading or call is not STEPS["stop"][1]:  # which may be the later order
            duties, shares = finish(rig), getattr(rig.light, "mix", (1,))
            assert duties == near([share * duty_for(0.3) for share in shares])

    at_every_line(scenario)


@pytest.mark.parametrize(("kind", "prepare", "call"), cases(ORDERS, GROUP_ORDERS))
def test_of_two_orders_one_holds_whole(build, kind, prepare, call):
    seen = outcomes(build, kind, prepare, call, setting("brightness", 0.3))
    first, last = seen[0], seen[-1]
    assert last != first
    # The mix of an overruled crossfade may or may not have been taken.
    assert all(max(duties) in (near(max(first)), near(max(last))) for duties in seen)
    assert all(duties in (near(first), near(last)) for duties in seen if len(set(first)) == 1)
    assert {max(duties) for duties in seen[len(seen) * 3 // 4 :]} == {max(last)}


@pytest.mark.parametrize(
    ("kind", "prepare", "call"), cases({**STEPS, **ORDERS}, {**GROUP_STEPS, **GROUP_ORDERS})
)
def test_a_timers_step_at_any_line_changes_no_outcome(build, kind, prepare, call):
    seen = outcomes(build, kind, prepare, call, update)
    assert all(duties in (near(seen[0]), near(seen[-1])) for duties in seen)


def check_before_or_after(build, kind, prepare, call, handler, **options):
    """The lights end as they would if the handler ran wholly before the call, or wholly after."""

    def outcome(*steps):
        rig = build(kind, prepare)
        for step in steps:
            step(rig)
        return rig.outputs(), finish(rig)

    at_once, in_the_end = zip(outcome(call, handler), outcome(handler, call))

    def scenario(interrupted_by):
        rig = build(kind, prepare)
        with interrupted_by(lambda: handler(rig)):
            call(rig)
        assert any(map(any, at_once + in_the_end)) or not any(rig.outputs())
        assert finish(rig) in in_the_end

    at_every_line(scenario, **options)


OTHERS = {
    "update": update,
    "off": OFFS["fader"],
    "set": setting("brightness", 0.3),
    "start": lambda rig: rig.fader.start(0.3, 1),
    "stop": STEPS["stop"][1],
    "look": STEPS["look"][1],
    "duty": setting("duty_cycle", 20_000),
    "mix": setting("mix", (1, 0.25)),
}
CALLS = {**STEPS, **ORDERS, **OFFS_IN_A_FADE}
GROUP_CALLS = {**CALLS, **GROUP_STEPS, **GROUP_ORDERS}


def may_fall_between(name, other):
    """These calls are more than one order, so the other may rightly come between them."""
    if name in ("off by lights", "off in a fade out"):
        return other in ("set", "duty", "mix")
    return (name, other) in (("fade", "stop"), ("crossfade", "start"))


@pytest.mark.parametrize(
    ("kind", "name", "other"),
    [
        (kind, name, other)
        for kind in (backlight, *GROUPS)
        for name, other in itertools.product(GROUP_CALLS if kind in GROUPS else CALLS, OTHERS)
        if (kind in GROUPS or other != "mix") and not may_fall_between(name, other)
        if name in OFFS_IN_A_FADE or other not in ("update", "off", "set")  # those are above
        if name in OFFS_IN_A_FADE or kind is not batched_group
    ],
)
def test_the_other_pairs_end_as_if_one_came_first(build, kind, name, other):
    repeats = name in OFFS_IN_A_FADE  # the others are long, and these pairs are many
    check_before_or_after(build, kind, *GROUP_CALLS[name], OTHERS[other], repeats=repeats)


@pytest.mark.parametrize("kind", GROUPS)
@pytest.mark.parametrize("name", ["crossfade step", "last crossfade step"])
def test_a_new_mix_outlasts_the_crossfade_that_it_interrupts(build, kind, name):
    seen = outcomes(build, kind, *GROUP_STEPS[name], setting("mix", (1, 0.25)))
    assert seen == [near([0xFFFF, 0x4000])] * len(seen)


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_timers_step_during_a_start_to_dark_is_no_flash(clock, seconds):
    def scenario(interrupted_by):
        pwm = Ideal()
        fader = Fader(pwm)
        fader.start(1, 10)
        clock.sleep(1)
        fader.update()
        with interrupted_by(fader.update):
            fader.start(0, seconds)
        clock.sleep(1)
        assert (fader.update(), max(pwm.counts), pwm.counts[-1]) == (False, 738, 0)

    at_every_line(scenario)


def test_one_light_stays_dark_while_the_rest_of_a_fade_out_finishes(clock):
    def scenario(interrupted_by):
        pwms = [Ideal(), Ideal()]
        lights = [PWMLight(pwm) for pwm in pwms]
        fader = Fader(Group(lights))
        fader.brightness = 1
        with interrupted_by(lambda: setattr(lights[0], "duty_cycle", 0)):
            for _ in range(2):
                fader.start(0, 1)
                clock.sleep(0.25)
                fader.update()
        clock.sleep(0.25)
        assert fader.update()
        assert [pwm.duty_cycle for pwm in pwms] == [0, pytest.approx(duty_for(0.25), abs=20)]
        clock.sleep(0.26)
        assert (fader.update(), pwms[1].duty_cycle) == (False, 0)

    at_every_line(scenario)


BACKLIGHT_CALLS = {
    "duty": lambda light: setattr(light, "duty_cycle", 30_000),
    "brightness": lambda light: setattr(light, "brightness", 0.2),
    "dark": lambda light: setattr(light, "duty_cycle", 0),
    "enable": lambda light: setattr(light, "enabled", True),
    "disable": lambda light: setattr(light, "enabled", False),
    "deinit": lambda light: light.deinit(),
    "reset": lambda light: light.reset(0.01),
}


@pytest.mark.parametrize("call", BACKLIGHT_CALLS)
@pytest.mark.parametrize("handler", [name for name in BACKLIGHT_CALLS if name != "reset"])
@pytest.mark.parametrize(("duty", "enabled"), [(0, True), (6400, True), (6400, False)])
def test_a_backlights_pins_end_as_its_properties_say(clock, call, handler, duty, enabled):
    def scenario(interrupted_by):
        pwm, enable = Flooring(2000), Wire(clock, "enable")
        light = HT7945(pwm, Pin(enable), power=Pin(Wire(clock, "power")))
        light.enabled, light.duty_cycle = enabled, duty  # dark, it has yet to measure its timer
        with interrupted_by(lambda: BACKLIGHT_CALLS[handler](light)):
            BACKLIGHT_CALLS[call](light)
        assert enable.level == light.enabled
        assert pwm.duty_cycle == light.enabled * light.duty_cycle & ~63
        assert max(pwm.counts) <= 30_000 // 64 + 2  # measuring takes two counts more
        light.enabled, light.duty_cycle = True, 1
        assert pwm.counts[-1] == 11  # 1 % is 10.24 counts

    at_every_line(scenario)


@pytest.mark.parametrize("kind", [backlight, nested_group])
@pytest.mark.parametrize("off", ["fader", "duty", "lights"])
def test_an_off_wins_against_a_thread_that_fades(kind, off):
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for _ in range(40):
            light, meters, switch_off = kind(Clock())
            rig = SimpleNamespace(light=light, fader=Fader(light), off=switch_off)
            rig.fader.start(1, 0.05)
            thread = threading.Thread(target=lambda rig=rig: all(iter(rig.fader.update, False)))
            thread.start()
            while thread.is_alive() and not meters[0]():
                pass
            OFFS[off](rig)
            thread.join(10)
            assert [meter() for meter in meters] == [0] * len(meters)
    finally:
        sys.setswitchinterval(before)

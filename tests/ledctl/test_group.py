from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.ht7945 import HT7945
from lt3966 import LT3966
from sim.i2c import I2CBus, MachineI2C
from sim.lt3966 import LT3966Model
from tests.ledctl.timers import ESP32, Flooring, Ideal, Unset

ORANGE = (1, 0.2, 0.02)


class CountingI2C:
    """Counts the STOPs that end a write to a register."""

    def __init__(self, bus):
        self._i2c = MachineI2C(bus)
        self.stops = 0

    def writeto(self, address, data, stop=True):
        self.stops += stop and len(data) != 1
        return self._i2c.writeto(address, data, stop)

    def __getattr__(self, name):
        return getattr(self._i2c, name)


class Batch:
    """A chip's batch, as a group sees it. `fail` names the step that raises."""

    def __init__(self):
        self.depth, self.commits, self.fail, self.error = 0, 0, None, OSError

    def __enter__(self):
        self.step("enter")
        self.depth += 1

    def __exit__(self, kind, *rest):
        self.depth -= 1
        if kind is None:
            self.step("exit")
            self.commits += 1

    def step(self, name):
        if name == self.fail:
            raise self.error(name)


class Channel:
    minimum_duty_cycle = 8

    def __init__(self, batch):
        self.batch = lambda: batch
        self._duty = 0

    @property
    def duty_cycle(self):
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty):
        assert self.batch().depth == 1
        self.batch().step("set")
        self._duty = duty


@pytest.fixture
def rig(clock):
    bus = I2CBus(clock)
    models = [LT3966Model(bus), LT3966Model(bus, 0x5C)]
    i2c = CountingI2C(bus)
    leds = [LT3966(i2c, address, stay_dark=True) for address in (0x5F, 0x5C)]
    return SimpleNamespace(models=models, i2c=i2c, leds=leds, channels=leds[0].channels)


def duties(lights):
    return [light.duty_cycle for light in lights]


def steps(clock, fader, lights):
    seen = []
    while fader.fading:
        clock.sleep(0.01)
        fader.update()
        seen.append(duties(lights))
    return seen


def test_each_light_gets_its_share(rig):
    lamp = Group(rig.channels[:3])
    assert (lamp.mix, lamp.duty_cycle) == ((1, 1, 1), 0)
    lamp.mix = ORANGE
    lamp.duty_cycle = 0xFFFF
    assert (duties(rig.channels), lamp.mix) == ([65535, 13107, 1311, 0], ORANGE)
    lamp.mix = [0, 0.5, 1]
    assert (duties(rig.channels), lamp.duty_cycle) == ([0, 32768, 65535, 0], 0xFFFF)


@given(duty=st.integers(0, 0xFFFF), mix=st.lists(st.floats(0, 1), min_size=1, max_size=5))
def test_a_share_is_right_to_a_count(duty, mix):
    lights = [Ideal() for _ in mix]
    lamp = Group(lights)
    lamp.mix, lamp.duty_cycle = mix, duty
    assert duties(lights) == pytest.approx([duty * share for share in mix], abs=1.01)


def test_orange_stays_orange_as_it_fades_out(clock, rig):
    lamp = Group(rig.channels[:3])
    lamp.mix, lamp.duty_cycle = ORANGE, 0xFFFF
    fader = Fader(lamp)
    fader.start(0, 2)
    seen = steps(clock, fader, rig.channels[:3])
    assert len(seen) > 150
    assert seen[-1] == [0, 0, 0]
    for red, green, blue in seen:
        assert (green, blue) == pytest.approx((0.2 * red, 0.02 * red), abs=4)  # half of 13 bits


def test_a_crossfade_keeps_the_total(clock, rig):
    lamp = Group(rig.channels[:2])
    lamp.mix, lamp.duty_cycle = (1, 0), 0xFFFF
    fader = Fader(lamp)
    fader.start(1, 2, mix=(0, 1))
    seen = steps(clock, fader, rig.channels[:2])
    assert [sum(pair) for pair in seen] == pytest.approx([0xFFFF] * len(seen), abs=4)
    assert len({warm for warm, _ in seen}) > 150
    assert (seen[-1], lamp.mix) == ([0, 0xFFFF], (0, 1))


def test_brightness_and_mix_fade_together(clock):
    lights = [Ideal(), Ideal()]
    lamp = Group(lights)
    lamp.mix = (1, 0)
    fader = Fader(lamp)
    fader.brightness = 0.5
    fader.start(1, 2, mix=(0, 1))
    clock.sleep(1)
    fader.update()
    # L* = 75 is 0.482781, which is 36.6 % of the way from L* = 50, 0.184187, to fully on.
    assert duties(lights) == pytest.approx([0.634 * 0.184187 * 0xFFFF, 0.366 * 0xFFFF], rel=0.002)
    assert lamp.duty_cycle == pytest.approx(0.482781 * 0xFFFF, rel=0.001)
    fader.stop()
    fader.fade(1, 1)
    assert lamp.mix == pytest.approx((0.242, 0.758), abs=0.001)


def test_a_new_brightness_lets_a_crossfade_finish_and_a_new_mix_replaces_it(clock):
    lamp = Group([Ideal(), Ideal()])
    fader = Fader(lamp)
    fader.start(1, 1, mix=(0, 1))
    clock.sleep(0.5)
    fader.update()
    fader.fade(0.5, 1)
    assert lamp.mix == (0, 1)
    fader.start(1, 1, mix=(1, 0))
    lamp.mix = (0.25, 0.25)
    steps(clock, fader, [])
    assert (lamp.mix, lamp.duty_cycle) == ((0.25, 0.25), 0xFFFF)


@pytest.mark.parametrize(("wobble", "passes", "left"), [(0, 30, 0), (0.05, 150, 0.04)])
def test_a_colour_knob_does_not_stall(clock, wobble, passes, left):
    lamp = Group([Ideal(), Ideal()])
    lamp.mix, lamp.duty_cycle = (1, 0), 0xFFFF
    fader = Fader(lamp)
    for count in range(passes + 1):
        warm = wobble * (count % 2)
        fader.start(1, 0.3, mix=(warm, 1 - warm))
        fader.update()
        clock.sleep(0.01)
    assert lamp.mix[0] <= left


def test_the_channels_of_one_chip_change_under_one_stop_even_in_nested_groups(rig):
    first, second = (led.channels for led in rig.leds)
    lamp = Group([Group([first[0], second[0]]), Ideal(), Group([Group(first[1:]), second[1]])])
    lamp.duty_cycle = 0x4000
    rig.i2c.stops = 0
    lamp.duty_cycle = 0x4321
    assert rig.i2c.stops == 2
    assert duties([*first, *second]) == [0x4321] * 6 + [0, 0]


def test_a_group_joins_the_users_own_batch(rig):
    lamp = Group(rig.channels)
    with rig.leds[0].batch():
        lamp.duty_cycle = 0x4000
        assert rig.models[0].channels[0].programmed_duty == 0
    assert rig.models[0].channels[0].programmed_duty == 0.25


def test_nested_mixes_multiply_over_lights_of_every_kind(clock, rig):
    plain, unset, lagging, backlight = Flooring(), Unset(), ESP32(clock), HT7945(Ideal(2000))
    inner = Group([rig.channels[0], plain, lagging])
    lamp = Group([inner, unset, backlight])
    inner.mix = (1, 0.5, 0.25)
    Fader(lamp).fade(1, 1, mix=(0.5, 1, 0.25))
    clock.sleep(0.01)
    assert duties([inner, rig.channels[0], plain, lagging]) == [32768, 32768, 16384, 8192]
    assert (unset.duty, backlight.duty_cycle) == (0xFFFF, 16384)


def test_a_weak_light_holds_its_smallest_pulse_down_to_half_of_it_and_then_goes_dark():
    pwms = [Ideal(2000), Ideal(2000)]
    lamp = Group([HT7945(pwm) for pwm in pwms])  # 1 % is 656
    lamp.mix = (0.5, 0.1)
    seen = []
    for lamp.duty_cycle in (10_000, 6560, 3300, 3200, 1312, 1, 0):
        seen.append([pwm.counts[-1] for pwm in pwms])
    assert seen == [[5000, 1000], [3280, 656], [1650, 656], [1600, 0], [656, 0], [656, 0], [0, 0]]
    assert lamp.minimum_duty_cycle == 1312


def test_a_mix_of_nothing_is_dark_and_keeps_the_duty(clock):
    lights = [Ideal(), Ideal()]
    lamp = Group(lights)
    lamp.mix = (0, 0)
    Fader(lamp).fade(1, 1)
    assert (duties(lights), lamp.duty_cycle, clock.now > 1 - 1e-6) == ([0, 0], 0xFFFF, True)


def test_making_a_group_changes_no_light_and_it_never_starts_brighter(rig):
    rig.channels[0].duty_cycle, rig.channels[1].duty_cycle = 5000, 3000
    with Group(rig.channels[:2]) as lamp:
        assert duties([lamp, *rig.channels[:2]]) == [3000, 5000, 3000]
    assert duties(rig.channels) == [0] * 4


@pytest.mark.parametrize("who", ["lamp", "inner", "channel", "pwm", "chip"])
def test_a_fade_ends_when_any_part_of_a_group_is_switched_off(clock, rig, who):
    pwm, channel = Ideal(), rig.channels[0]
    inner = Group([channel, pwm])
    lamp = Group([inner, rig.leds[1].channels[0]])
    fader = Fader(lamp)
    fader.start(1, 1)
    clock.sleep(0.5)
    assert fader.update()
    if who == "chip":
        rig.leds[0].deinit()
    else:
        {"lamp": lamp, "inner": inner, "channel": channel, "pwm": pwm}[who].duty_cycle = 0
    before = duties([channel, pwm])
    clock.sleep(0.1)
    assert not fader.update()
    assert duties([channel, pwm]) == before
    fader.fade(1, 0.1)
    assert duties([channel, pwm]) == [0xFFFF] * 2


def test_neither_a_fade_nor_a_new_mix_undoes_stay_dark(clock, rig):
    rig.channels[0].analog = 100
    lamp = Group([Group(rig.channels[:2]), rig.channels[2]])
    clock.call_later(0.503, rig.models[0].power_cycle)
    Fader(lamp).fade(1, 5, idle=rig.leds[0].service, mix=(1, 0.5))
    lamp.mix = (1, 1)
    assert clock.now < 0.6
    assert lamp.duty_cycle == 0
    assert [channel.programmed_duty for channel in rig.models[0].channels] == [0] * 4


@pytest.mark.parametrize("step", ["enter", "set", "exit"])
@pytest.mark.parametrize("broken", [0, 1])
@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_no_batch_is_left_open_and_a_failing_chip_keeps_no_other_lit(step, broken, error):
    batches, pwm = [Batch(), Batch()], Ideal()
    channels = [Channel(batch) for batch in batches * 2]
    lamp = Group([Group(channels[:2]), *channels[2:], pwm])
    lamp.duty_cycle = 5000
    batches[broken].fail, batches[broken].error = step, error
    with pytest.raises(error, match=step):
        lamp.deinit()
    assert [batch.depth for batch in batches] == [0, 0]
    assert (batches[1 - broken].commits, duties([channels[1 - broken], pwm])) == (2, [0, 0])
    batches[broken].fail = None
    lamp.deinit()
    assert duties([*channels, pwm]) == [0] * 5


def test_a_fade_goes_on_after_a_bus_error(clock):
    batch = Batch()
    channel = Channel(batch)
    fader = Fader(Group([channel]))
    fader.start(1, 1)
    for batch.fail in ("set", "exit"):
        clock.sleep(0.6)
        with pytest.raises(OSError, match=batch.fail):
            fader.update()
    batch.fail = None
    assert (fader.update(), channel.duty_cycle, batch.commits) == (False, 0xFFFF, 1)


@pytest.mark.parametrize(
    ("mix", "error", "message"),
    [
        ((1, 1, 1), ValueError, "2 numbers from 0 to 1"),
        (0.5, TypeError, "2 numbers from 0 to 1"),
        ((255, 51), ValueError, "from 0 to 1, not 255"),
        ((1, float("nan")), ValueError, "from 0 to 1"),
        ("10", TypeError, "from 0 to 1"),
    ],
)
def test_a_bad_mix_changes_nothing_and_the_running_fade_goes_on(clock, mix, error, message):
    lights = [Ideal(), Ideal()]
    lamp = Group(lights)
    fader = Fader(lamp)
    fader.start(1, 1, mix=(1, 0))
    with pytest.raises(error, match=message):
        lamp.mix = mix
    with pytest.raises(error, match=message):
        fader.start(0.5, 1, mix=mix)
    assert steps(clock, fader, lights)[-1] == [0xFFFF, 0]


def test_other_mistakes_are_named():
    light = Ideal()
    for lights, error, message in (
        ([], ValueError, "at least one"),
        (light, TypeError, "list of lights"),
        ([light, 5], TypeError, "not 5"),
        ([light, Group([light])], ValueError, "only once"),
    ):
        with pytest.raises(error, match=message):
            Group(lights)
    with pytest.raises(TypeError, match="duty_cycle must be an int"):
        Group([light]).duty_cycle = 0.5
    with pytest.raises(TypeError, match="only a Group"):
        Fader(light).start(1, 1, mix=(1,))
    assert light.counts == []

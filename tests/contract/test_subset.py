"""A program moves from the basic driver to the full one by changing the file."""

import inspect
import random
import re
import shutil
from unittest.mock import MagicMock

import pytest

import lt3966
from benchmarks.bundle import ROOT
from lt3966 import basic
from tests.contract.drivers import BANKS, DRIVERS, Setup


def parts(driver, clock):
    led = Setup(driver, clock, "machine").attach()
    return {"led": led, "channel": led.channels[0], "adc": led.adc}


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_") and hasattr(thing, name)}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [(each.name, each.kind, each.default) for each in found]


def test_every_name_and_argument_is_the_full_drivers(clock):
    full = parts(lt3966, clock)
    for key, part in parts(basic, clock).items():
        assert public(part) <= public(full[key])
        for name in public(part):
            if inspect.ismethod(getattr(part, name)):
                assert parameters(getattr(part, name)) == parameters(getattr(full[key], name))
    assert parameters(basic.LT3966) == parameters(lt3966.LT3966)[:4]
    assert all(hasattr(basic, name) for name in lt3966.__all__)
    for fault in ("OPEN", "SHORT", "OVERCURRENT", "OVERVOLTAGE"):
        assert getattr(basic, fault) == getattr(lt3966, fault)


def test_a_setting_that_it_lacks_cannot_be_set_in_silence(clock):
    full, small = parts(lt3966, clock), parts(basic, clock)
    lacking = [
        (small[key], name)
        for key, part in full.items()
        for name in public(part) - public(small[key])
        if getattr(getattr(type(part), name, None), "fset", None) or name == "stay_dark"
    ]
    assert len(lacking) >= 9
    for part, name in lacking:
        with pytest.raises(AttributeError):
            setattr(part, name, True)


def test_it_refuses_the_buses_and_the_strapping_that_it_lacks(clock):
    for kind in ("smbus", "tca9548a"):
        with pytest.raises(TypeError, match=r"machine\.I2C or busio\.I2C"):
            Setup(basic, clock, kind).attach()
    with pytest.raises(TypeError):
        basic.LT3966(MagicMock())
    with pytest.raises(ValueError, match="address"):
        Setup(basic, clock, "machine", address=0x50).attach()


@pytest.mark.parametrize(
    "source",
    [
        "docs/basic.md",
        "examples/first_light_micropython.py",
        "examples/first_light_circuitpython.py",
    ],
)
def test_a_first_light_runs_on_the_file_alone(bench, firmware, tmp_path, source):
    program = (ROOT / source).read_text("utf-8")
    if source.endswith(".md"):
        (program,) = re.findall(r"```python\n(.*?)```", program, re.S)
    (tmp_path / "main.py").write_text(program, "utf-8")
    shutil.copy(basic.__file__, tmp_path / "lt3966.py")
    main = firmware.run(tmp_path / "main.py", seconds=5)
    light = bench.lt3966.channels[0]
    assert not hasattr(main.led, "batch")
    assert 0 < max(sample.current for sample in light.history if sample.duty) < 0.2
    assert not light.programmed_duty


def act(rig, led, choose):
    channel = choose.choice(led.channels)
    duty = choose.choice([0, 1, 0xFFFF, choose.randrange(0x200), choose.randrange(0x10000)])
    name, value = choose.choice(
        [("duty_cycle", duty)] * 6
        + [
            ("analog", choose.choice([255, choose.randrange(256)])),
            ("current", choose.uniform(0.01, 0.75)),
            ("enabled", choose.random() < 0.7),
            ("alert_mask", choose.randrange(16)),
            ("raw", (choose.choice(BANKS) + choose.randrange(2, 5), choose.randrange(256))),
            ("deinit", None),
            ("reset", None),
        ]
    )
    if name == "raw":
        led.write_register(*value)
    elif name == "deinit":
        channel.deinit()
    elif name == "reset":
        rig.chip.power_cycle()
        return led.service()
    else:
        setattr(channel, name, value)
    return name


@pytest.mark.parametrize("seed", range(6))
def test_the_same_program_leaves_the_same_chip_and_properties(clock, seed):
    names = ("duty_cycle", "minimum_duty_cycle", "analog", "current", "enabled", "alert_mask")
    stories = []
    for driver in DRIVERS.values():
        rig, choose = Setup(driver, clock, "machine"), random.Random(seed)
        led = rig.attach(clock=[None, 300e3, 1e6][seed % 3])
        stories.append([])
        for _ in range(100):
            result = act(rig, led, choose)
            values = [getattr(channel, name) for channel in led.channels for name in names]
            stories[-1].append((result, values, rig.settings()))
    for step, (of_full, of_basic) in enumerate(zip(*stories)):
        assert of_full == of_basic, step

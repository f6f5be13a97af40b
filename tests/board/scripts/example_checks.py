"""What each example must do to the light. CPython's harness and MicroPython both run these.

A check gets an empty bench to equip, and `run(seconds)`, which gives the printed lines.
"""

FULL = 0.25 / 0.33  # amperes
EIGHT = (0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D, 0x5F)


def near(value, expected, tolerance=0.002):
    return abs(value - expected) <= tolerance


def duties(light, *times):
    return [round(light.at(time).duty, 2) for time in times]


def first_light(bench, run):
    first, *others = bench.add_lt3966().channels
    run(5)
    assert duties(first, 0, 0.1, 1.9, 2.1) == [0, 0.1, 0.1, 0]
    assert max(sample.duty for sample in first.history) <= 0.1
    assert near(max(sample.current for sample in first.history if sample.duty), FULL * 26 / 256)
    assert not any(sample.duty for channel in others for sample in channel.history)


first_light_circuitpython = first_light_micropython = first_light_raspberry_pi = first_light


def rgbw(bench, run):
    channels = bench.add_lt3966().channels
    run(5)
    assert [duties(channel, 0.5, 1.5, 2.5, 3.5, 4.1) for channel in channels] == [
        [1, 0.8, 0, 0, 0],
        [0, 0.4, 0.4, 0, 0],
        [0, 0, 1, 0, 0],
        [0, 0.2, 0, 1, 0],
    ]


def tunable_white(bench, run):
    warm, cold = bench.add_lt3966().channels[:2]
    run(7)
    assert duties(cold, 0.5, 0.99) == [0, 0]
    for time in (1.1, 1.5, 2, 2.5, 2.9):
        assert near(warm.at(time).duty + cold.at(time).duty, 0.567, 0.005)  # L* = 80
    assert near(cold.at(2).duty, 0.567 / 2, 0.02)
    assert near(warm.at(4.5).duty + cold.at(4.5).duty, 0.184)  # L* = 50
    for time in (4.5, 5.3, 5.6):
        assert near(warm.at(time).duty / cold.at(time).duty, 3, 0.1)
    assert duties(warm, 6.2) == duties(cold, 6.2) == [0]


def alert_handler(bench, run):
    channels = bench.add_lt3966().channels
    bench.at(0.5, channels[1].string.open)
    bench.at(1.0, channels[2].string.short)
    bench.at(1.5, channels[1].string.repair)
    assert run(4) == ["channel 2 OPEN", "channel 3 SHORT", "channel 3 SHORT"]
    assert duties(channels[1], 0.4, 2.4, 2.6) == [0.5, 0, 0.5]
    assert duties(channels[0], 3.9) == [0.5]
    assert bench.lt3966.peek(0x00) == 0x04  # OFF3 alone


def telemetry(bench, run):
    channels = bench.add_lt3966().channels
    bench.at(0.5, channels[1].string.open)
    lines = run(1.5)
    assert lines[:2] == ["VIN 12.0 V", "CH1 0.76 A 25.3 V 4.8 W none"]
    assert near(channels[0].voltage, 25.3, 0.2) and near(channels[0].current, FULL)
    assert lines[4] == "CH4 dark"
    assert lines[7].startswith("CH2 0.00 A") and lines[7].endswith("OPEN")


def watchdog_loop(bench, run):
    chip = bench.add_lt3966(watchdog_timeout=0.075)
    bench.at(1.01, chip.power_cycle)
    bench.at(2, lambda: setattr(chip, "connected", False))
    bench.at(2.5, lambda: setattr(chip, "connected", True))
    power, lost, watchdog = run(3)
    assert (power, watchdog) == ("restored after: power", "restored after: watchdog")
    assert lost.startswith("no answer from 0x5F")
    assert duties(chip.channels[0], 1, 1.015, 1.2, 2.2, 2.7) == [0.75, 0, 0.75, 0, 0.75]
    assert near(max(sample.current for sample in chip.channels[0].history), 0.35)


def eight_chips(bench, run):
    chips = [bench.add_lt3966(address) for address in EIGHT]
    assert run(1.8) == ["found " + " ".join(hex(address) for address in EIGHT)]
    for index in range(4):
        assert len({chip.channels[index].phase for chip in chips}) == 1
    for chip in chips:
        for channel in chip.channels:
            assert near(channel.frequency, 2e6 / 4096)
            assert near(max(sample.duty for sample in channel.history), 0.763)  # L* = 90


def lamp(bench, run):
    light = bench.add_lt3966().channels[0]
    bench.set_voltage(26, 1.65)
    bench.press(12, at=0.2, bounce=0.005)
    bench.press(12, at=1)
    bench.set_date("2025-06-21 12:00")
    run(1.3)
    assert duties(light, 0.1, 0.9, 1.2) == [0, 0.18, 0]  # L* = 50


def derating(bench, run):
    chip = bench.add_lt3966()
    chip.ext1 = 3 / 11  # 25 °C
    bench.at(0.5, lambda: setattr(chip, "ext1", 1.1))  # 79 °C
    run(1)
    assert near(chip.channels[0].at(0.4).average_current, 0.7)
    assert near(chip.channels[0].average_current, 0.14)


def backlight_pt16972(bench, run):
    chip = bench.add_pt16972()
    bench.at(1.5, chip.strings[0].open)
    bench.at(1.7, chip.strings[0].repair)
    assert run(3) == ["20 mA a string, 2427:1", "open or shorted string - reset: cleared"]
    assert duties(chip.light, 0, 1.4, 1.9, 2.9) == [0, 0.57, 0, 0.57]  # L* = 80
    assert near(chip.light.current, 0.08)


def backlight_pt4112(bench, run):
    chip = bench.add_pt4112()
    bench.at(0.2, lambda: setattr(chip, "over_current", True))
    bench.at(0.5, lambda: setattr(chip, "over_current", False))
    (line,) = run(2.5)
    assert line.endswith("reset: cleared")
    assert duties(chip.light, 0.1, 0.9, 1.5) == [0.18, 0, 0.18]  # L* = 50


def backlight_ht7945(bench, run):
    chip = bench.add_ht7945()
    run(3.1)
    # The first fade starts from the smallest pulse, L* = 9, so halfway is L* = 54.5.
    for time, duty in ((0.51, 0.225), (1.01, 1), (2.02, 0.03), (3.02, 1)):
        assert near(chip.light.at(time).duty, duty, 0.03 * duty + 0.005)


def timer_fade(bench, run):
    chip = bench.add_ht7945()
    bench.press(12, at=2.7)
    run(5)
    assert duties(chip.light, 1.05, 2.15) == [1, 0.03]  # L* = 20
    assert chip.light.at(2.69).duty > 0.2
    assert not any(sample.duty for sample in chip.light.history if sample.time >= 2.7)
    assert chip.light.duty == 0 and bench.clock.now < 3.5


def backlight_isl97672b(bench, run):
    chip = bench.add_isl97672b()
    assert run(3)[0] == "20.0244 mA a string, faults: ()"
    assert duties(chip.light, 0.4, 0.9) == [1, 0.06]
    assert near(chip.light.at(1.9).duty, 0.0001, 0.00002)  # 500 ns, which is safe on an nRF too
    assert chip.light.duty == 0


def service_raspberry_pi(bench, run):
    import signal

    chip = bench.add_lt3966()
    bench.at(1.5, chip.power_cycle)
    bench.at(2.5, lambda: signal.raise_signal(signal.SIGTERM))
    assert run(10) == ["restored after power"]
    assert bench.clock.now < 2.7 and chip.channels[0].at(2.49).duty > 0.5
    assert chip.channels[0].duty == 0 and chip.peek(0x00) == 0
    assert near(max(sample.current for sample in chip.channels[0].history), 0.35)


def check_for(path):
    """By the example's path within examples/."""
    return globals()[path.split("/")[0].split(".")[0]]

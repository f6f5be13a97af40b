"""A host that works a backlight model through its wires."""

from sim.backlight import PT16972Model
from sim.clock import Clock

HOST = object()


def set_enabled(chip, enabled):
    chip.enable.drive(HOST, int(enabled != isinstance(chip, PT16972Model)))


def running(model, duty=0.5, frequency=200, **options):
    chip = model(Clock(), **options)
    set_enabled(chip, True)
    chip.pwm.drive(HOST, duty, frequency)
    chip.clock.sleep(0.04)
    return chip


def pulse_enable(chip, seconds=0.04):
    set_enabled(chip, False)
    chip.clock.sleep(seconds)
    set_enabled(chip, True)
    chip.clock.sleep(0.04)


def cycle_power(chip):
    chip.power_cycle()
    chip.clock.sleep(0.04)


def milliamps(chip):
    return [round(current * 1000, 2) for current in chip.string_currents]


def events(chip, kind):
    return [event.text for event in chip.events if event.kind == kind]

"""A backlight helper wired to its model."""

from ledctl.ht7945 import HT7945
from ledctl.isl97672b import ISL97672B
from ledctl.pt4112 import PT4112
from ledctl.pt16972 import PT16972
from sim.backlight import HT7945Model, ISL97672BModel, PT4112Model, PT16972Model
from sim.pins import PWM, DigitalInOut, Pin, PWMOut

# The model, and the pins that a fully wired board has besides the PWM and a supply switch.
CHIPS = {
    PT16972: (PT16972Model, ("enable", "led_fault", "chip_fault")),
    PT4112: (PT4112Model, ("enable", "fault")),
    HT7945: (HT7945Model, ("enable",)),
    ISL97672B: (ISL97672BModel, ("enable", "flag")),
}


class Board:
    def __init__(self, clock, platform):
        self.clock = clock
        self._micropython = platform == "micropython"

    def pin(self, wire):
        return Pin(wire) if self._micropython else DigitalInOut(wire)

    def pwm(self, wire, hertz, timer_hz=None):
        if self._micropython:
            return PWM(Pin(wire), freq=hertz, timer_hz=timer_hz)
        return PWMOut(wire, frequency=hertz, variable_frequency=True, timer_hz=timer_hz)

    def wire(self, helper, hertz=200, *, pins=None, more=(), model=None, timer_hz=None, **options):
        """Return the helper and its model, both just started."""
        make_model, all_pins = CHIPS[helper]
        chip = make_model(self.clock, **(model or {}))
        names = (all_pins if pins is None else pins) + more
        if "enable" not in names:
            chip.enable.pull("strap", int(helper is not PT16972))
        self.last_pwm = self.pwm(chip.pwm, hertz, timer_hz)
        given = {name: self.pin(getattr(chip, name)) for name in names}
        return helper(self.last_pwm, **given, **options), chip

    def lit(self, helper, **options):
        """The same, running at half duty."""
        light, chip = self.wire(helper, **options)
        light.duty_cycle = 0x8000
        self.settle()
        return light, chip

    def settle(self):
        self.clock.sleep(0.1)

"""MicroPython on a Pico: a whole lamp, with a knob, a button, a sunrise and both watchdogs.

An LT3966 is on GP0 and GP1, the knob's wiper on GP26, and a button from GP12 to ground.
After a reset the lamp is off, and the Pico has forgotten the date. A product would set
`machine.RTC` at the start, and might keep `is_on` in a file.
"""

import time

from machine import ADC, I2C, WDT, Pin

from ledctl.curve import duty_for
from lt3966 import LT3966, LT3966Error

SUNRISE = 6 * 3600  # seconds after midnight
SUNRISE_SECONDS = 600
BEDTIME = 23 * 3600
DIMMEST = 0.05  # with the knob right down, the lamp still shows that it is on
KNOB_NOISE = 256  # of 65535
STEP_MS = 40  # longer than a contact bounces, and well short of the chip's 75 ms watchdog


def time_of_day() -> int:
    hour, minute, second = time.localtime()[3:6]
    return hour * 3600 + minute * 60 + second


class Lamp:
    def __init__(self) -> None:
        self.is_on = False
        self.is_rising = False
        self.knob = ADC(26)
        self.button = Pin(12, Pin.IN, Pin.PULL_UP)
        self.setting = self.knob.read_u16()
        self.was_pressed = False
        self.last_time = time_of_day()

    def follow_button(self) -> None:
        pressed = not self.button.value()
        if pressed and not self.was_pressed:
            self.is_on, self.is_rising = not self.is_on, False
        self.was_pressed = pressed

    def follow_knob(self) -> None:
        reading = self.knob.read_u16()
        if abs(reading - self.setting) > KNOB_NOISE or reading in (0, 0xFFFF):
            self.setting = reading

    def follow_schedule(self) -> None:
        now = time_of_day()
        if self.last_time < SUNRISE <= now and not self.is_on:
            self.is_on = self.is_rising = True
        if self.last_time < BEDTIME <= now:
            self.is_on = self.is_rising = False
        self.last_time = now

    def brightness(self) -> float:
        if not self.is_on:
            return 0
        risen = min((self.last_time - SUNRISE) / SUNRISE_SECONDS, 1) if self.is_rising else 1
        return risen * max(self.setting / 0xFFFF, DIMMEST)


def main() -> None:
    board_watchdog = WDT(timeout=2000)  # restarts a program that hangs
    led = LT3966(I2C(0, scl=Pin(1), sda=Pin(0)), clock=2_000_000, sense_ohms=0.33)
    light = led.channels[0]
    lamp = Lamp()
    led.watchdog = True  # puts the light out after 100 ms of silence, so in any hang or restart
    while True:
        board_watchdog.feed()
        lamp.follow_button()
        lamp.follow_knob()
        lamp.follow_schedule()
        try:
            led.service()
            light.duty_cycle = duty_for(lamp.brightness())
        except LT3966Error as error:  # a later service() takes it from here
            print(error)
        time.sleep_ms(STEP_MS)


if __name__ == "__main__":
    main()

"""MicroPython: a lamp that turns its current down as its heat sink warms up.

A 10 kΩ NTC thermistor runs from INTVcc to EXT1, and 1 kΩ from EXT1 to ground.
"""

import math
import time

from machine import I2C, Pin

from lt3966 import LT3966, LT3966Error

FULL_CURRENT, LEAST_CURRENT = 0.7, 0.14  # amperes
WARM, HOT, TOO_HOT = 55, 75, 82  # °C; the ADC's range ends near 88
NTC_BETA = 3435


def celsius(volts: float) -> "float | None":
    """None if the thermistor has come off."""
    if volts < 0.01:
        return None
    ohms = 1000 * (3.0 / volts - 1)
    return 1 / (1 / 298.15 + math.log(ohms / 10_000) / NTC_BETA) - 273.15


def allowed_current(temperature: float) -> float:
    share = min(max((temperature - WARM) / (HOT - WARM), 0), 1)
    return FULL_CURRENT + share * (LEAST_CURRENT - FULL_CURRENT)


def regulate(led: LT3966) -> None:
    lamp = led.channels[0]
    temperature = celsius(led.adc.ext1_voltage)
    if temperature is None or temperature >= TOO_HOT:
        lamp.duty_cycle = 0
    elif lamp.duty_cycle or temperature <= HOT:  # once off, it has to cool down first
        with led.batch():
            lamp.current = allowed_current(temperature)
            lamp.duty_cycle = 0xFFFF


def main() -> None:
    led = LT3966(I2C(0, scl=Pin(1), sda=Pin(0)), clock=2_000_000, sense_ohms=0.33, stay_dark=True)
    led.watchdog = True  # a lamp that nobody watches must go out
    while True:
        try:
            led.service()
            regulate(led)
        except LT3966Error as error:
            print(error)
        time.sleep_ms(50)


if __name__ == "__main__":
    main()

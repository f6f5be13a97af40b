"""A tour of the LT3966 driver, as CircuitPython firmware. demo_bench.py breaks a string."""

import time

import board
import busio
import digitalio

from ledctl.fade import Fader
from ledctl.group import Group
from lt3966 import LT3966, OPEN, SHORT, multi

i2c = busio.I2C(board.GP1, board.GP0)
led = LT3966(i2c, clock=2_000_000, sense_ohms=0.33, feedback_divider=(250e3, 10e3))
alert = digitalio.DigitalInOut(board.GP4)
alert.switch_to_input(pull=digitalio.Pull.UP)


def idle(seconds: float) -> None:
    """Wait, but keep the watchdog fed and answer ALERT."""
    for _ in range(round(seconds * 100)):
        if led.service():
            print(f"   Restored the settings after a {led.last_recovery} reset")
        for found in multi.drain_alerts([led], alert):
            print(f"   ALERT from 0x{found.address:02X}: CH{found.channel.number} {found.faults}")
            found.channel.enabled = False
        time.sleep(0.01)


def measure() -> None:
    print(f"   VIN {led.adc.input_voltage:.1f} V")
    for channel, inputs in zip(led.channels, led.adc.channels):
        amperes, volts = inputs.current, inputs.output_voltage
        reading = "off" if amperes is None else f"{amperes * 1000:.0f} mA at {volts:.1f} V"
        print(f"   CH{channel.number} {channel.duty_cycle / 0xFFFF:4.0%} duty, {reading}")


with led:
    with led.batch():
        led.watchdog = True
        for channel in led.channels:
            channel.current = 0.5
            channel.alert_mask = OPEN | SHORT

    print("1. Fade four channels up")
    lamp = Group(led.channels)
    lamp.mix = (1, 0.66, 0.408, 0.184)
    fader = Fader(lamp)
    fader.start(1, seconds=1)
    while fader.update():
        idle(0.01)

    print("2. Measure them")
    measure()

    print("3. Run on, until a string breaks")
    idle(1)

    print("4. Hang for 0.4 s, so that the watchdog puts the light out")
    time.sleep(0.4)
    idle(0.5)
    measure()

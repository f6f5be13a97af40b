"""Raspberry Pi, or CircuitPython with board.I2C(): print the supply and strings each second."""

import time

import board

from lt3966 import LT3966

led = LT3966(board.I2C(), clock=2_000_000, sense_ohms=0.33, feedback_divider=(250e3, 10e3))
for channel in led.channels[:3]:
    channel.duty_cycle = 0x4000

while True:
    print(f"VIN {led.adc.input_voltage:.1f} V")
    for channel, inputs in zip(led.channels, led.adc.channels):
        amperes, volts = inputs.current, inputs.output_voltage
        if amperes is None:  # the chip samples a string only while it is lit
            print(f"CH{channel.number} dark")
        else:
            watts = amperes * volts * channel.duty_cycle / 0xFFFF
            print(f"CH{channel.number} {amperes:.2f} A {volts:.1f} V {watts:.1f} W", channel.faults)
    time.sleep(1)

"""MicroPython: switch off a faulty channel as soon as ALERT falls, and try it again later."""

import time

from machine import I2C, Pin

from lt3966 import LT3966, OPEN, OVERCURRENT, OVERVOLTAGE, SHORT, multi

RETRY_MS = 2000

led = LT3966(I2C(0, scl=Pin(1), sda=Pin(0)), clock=2_000_000)
alert = Pin(4, Pin.IN, Pin.PULL_UP)
pending = True  # ALERT may be low already
failed_at = {}


def on_alert(pin: Pin) -> None:
    global pending
    pending = True  # and no more, so that it may be a hard interrupt


alert.irq(on_alert, Pin.IRQ_FALLING)
with led.batch():
    for channel in led.channels:
        channel.alert_mask = OPEN | SHORT | OVERCURRENT | OVERVOLTAGE
        channel.duty_cycle = 0x8000

while True:
    if pending:
        pending = False
        for found in multi.drain_alerts([led], alert):
            if found.channel is None:
                print("unexplained alert from", hex(found.address))
            elif found.channel.enabled:
                print("channel", found.channel.number, found.faults)
                found.channel.enabled = False
                found.channel.clear_faults()  # so that the chip alerts again
                failed_at[found.channel] = time.ticks_ms()
    for channel, ticks in list(failed_at.items()):
        if time.ticks_diff(time.ticks_ms(), ticks) >= RETRY_MS:
            channel.enabled = True
            del failed_at[channel]
    time.sleep_ms(10)

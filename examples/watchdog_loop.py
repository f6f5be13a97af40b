"""MicroPython: a light that goes out if the program hangs, and comes back after any reset."""

import time

from machine import I2C, Pin

from lt3966 import LT3966, LT3966Error

led = LT3966(I2C(0, scl=Pin(1), sda=Pin(0)), clock=2_000_000, sense_ohms=0.33)
with led.batch():
    led.watchdog = True
    led.channels[0].current = 0.35
    led.channels[0].duty_cycle = 0xC000

reachable = True
while True:
    try:
        if led.service():
            print("restored after:", led.last_recovery)
        reachable = True
    except LT3966Error as error:  # a later service() takes it from here
        if reachable:
            print(error)
        reachable = False
    time.sleep_ms(50)  # the watchdog may expire after 75 ms

"""Raspberry Pi: a service that breathes one channel, and goes dark when systemd stops it.

SIGTERM ends Python without running `with` blocks, unless a handler turns it into an exception.
If the process is killed outright, the chip's watchdog darkens the light instead.
"""

import signal
import sys
import threading
import time

from smbus2 import SMBus

from ledctl.fade import Fader
from lt3966 import LT3966, LT3966Error


def supervise(led: LT3966, stopping: threading.Event) -> None:
    while not stopping.is_set():
        try:
            if led.service():
                print("restored after", led.last_recovery)
        except LT3966Error as error:
            print(error)
        time.sleep(0.03)


signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))

with SMBus(1) as bus, LT3966(bus, clock=2_000_000, sense_ohms=0.33) as led:
    led.channels[0].current = 0.35
    led.watchdog = True
    stopping = threading.Event()
    supervisor = threading.Thread(target=supervise, args=(led, stopping), daemon=True)
    supervisor.start()
    try:
        fader = Fader(led.channels[0])
        while True:
            fader.fade(1, seconds=2)
            fader.fade(0.2, seconds=2)
    finally:
        stopping.set()
        supervisor.join(1)

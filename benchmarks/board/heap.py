"""Prints the heap that some statements leave in use: heap.py NAMES STATEMENTS

MicroPython's table of names grows in large steps. NAMES of them are added first, as a program
would have, so that the caller can see past the luck of where a step falls.
"""

import gc
import sys

import idle

scope = {"machine_i2c": idle.RememberingBus(), "busio_i2c": idle.BusioBus(), "pwm": idle.PWM()}
scope["pin"] = idle.Pin()
for number in range(int(sys.argv[1])):
    hasattr(idle, "name_" + str(number))
gc.collect()
before = gc.mem_alloc()
exec(sys.argv[2], scope)
gc.collect()
print(gc.mem_alloc() - before)

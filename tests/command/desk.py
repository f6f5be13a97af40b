"""The command and a simulated bench, with the registers as the datasheet lists them."""

import io
import json
from collections import namedtuple
from unittest import mock

from lt3966.host.cli import main
from sim.bench import Bench
from sim.host import simulate
from sim.i2c import MachineI2C
from sim.lt3966 import LT3966Model
from tests.sim.lt3966_rig import pec

BROADCAST = 0x0C
SETTINGS = [0x00, *(16 * n + offset for n in (1, 2, 3, 4) for offset in range(5)), 0x50]
FULL_CURRENT = 0.25 / 0.33


class Result(namedtuple("Result", "code out err")):
    @property
    def json(self):
        return json.loads(self.out)


class Desk:
    def __init__(self, model=LT3966Model, address=0x5F, **options):
        self.bench = Bench()
        self.bus, self.clock = self.bench.bus, self.bench.clock
        self.chip = self.add(address, model, **options) if model else None

    def add(self, address, model=LT3966Model, **options):
        chip = model(self.bus, address, **options)
        self.bench.chips.append(chip)
        return chip

    def run(self, line, answers="", out=None):
        """Run a command line, with the bus's trace emptied first."""
        self.bus.trace.clear()
        out, err = out or io.StringIO(), io.StringIO()
        stdin = io.StringIO(answers) if isinstance(answers, str) else answers
        with mock.patch.multiple("sys", stdin=stdin, stdout=out, stderr=err), simulate(self.bench):
            code = main(line.split() if isinstance(line, str) else line)
        return Result(code, out.getvalue(), err.getvalue())

    def poke(self, registers, chip=None):
        """Write registers as another program would."""
        address = (chip or self.chip).address
        for register, value in registers.items():
            frame = bytes([register, value, pec(address << 1, register, value)])
            assert MachineI2C(self.bus).writeto(address, frame) == 3
        self.settle()

    def settle(self):
        self.clock.sleep(0.01)

    def latch_open(self, number):
        """Leave a channel at half duty with OPEN latched, and its cause gone."""
        self.poke({16 * number: 0x20, 16 * number + 3: 0x80})
        string = self.chip.channels[number - 1].string
        string.open()
        string.repair()

    def settings(self):
        """Every writable register, without the fault bits."""
        return {
            register: self.chip.peek(register) & (0xF0 if register in (16, 32, 48, 64) else 0xFF)
            for register in SETTINGS
        }

    def written(self):
        return {
            message.data[0]
            for message in self.bus.trace
            if not message.read and len(message.data) > 1
        }

    def addressed(self):
        return {message.address for message in self.bus.trace}

    def light(self):
        return [list(channel.history) for channel in self.chip.channels]

    def resets(self, chip=None):
        return [event.text for event in (chip or self.chip).events if event.kind == "reset"]

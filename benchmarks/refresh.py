"""How often all channels can be given a new duty, by the simulated bus's own time."""

from __future__ import annotations

from benchmarks.table import show
from lt3966 import LT3966
from sim.clock import Clock
from sim.i2c import BusioI2C, I2CBus, MachineI2C
from sim.lt3966 import LT3966Model

_ADDRESSES = (0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D, 0x5F)
_FRAME_CLOCKS = 4 * 9  # address, register, value and PEC, each with its ACK
_REFRESHES = 100
# Two duties to alternate between, by the number of registers in which they differ.
_DUTIES = {1: (0x4008, 0x4010), 2: (0x4008, 0x8010)}


def _rate(face: type, hertz: int, count: int, duties: tuple[int, int]) -> float:
    clock = Clock()
    bus = I2CBus(clock, hertz)
    addresses = _ADDRESSES[: (count + 3) // 4]
    for address in addresses:
        LT3966Model(bus, address)
    chips = [LT3966(face(bus), address) for address in addresses]

    def refresh(duty: int) -> None:
        for chip in chips:
            with chip.batch():
                for channel in chip.channels[:count]:
                    channel.duty_cycle = duty

    refresh(duties[1])
    start = clock.now
    for number in range(_REFRESHES):
        refresh(duties[number % 2])
    return _REFRESHES / (clock.now - start)


def main() -> None:
    rows = []
    for hertz in (100_000, 400_000):
        for count in (1, 4, 32):
            row = [f"{hertz // 1000} kHz", count]
            for registers, duties in _DUTIES.items():
                limit = hertz / (_FRAME_CLOCKS * registers * count)
                rates = [_rate(face, hertz, count, duties) for face in (MachineI2C, BusioI2C)]
                row += [f"{rate:,.0f}" for rate in (*rates, limit)]
            rows.append(row)
    columns = ("`machine`", "`busio`", "wire")
    header = [f"{kind}: {column}" for kind in ("Small step", "Jump") for column in columns]
    show("Refreshes a second, in simulated bus time", ["Bus", "Channels", *header], rows)

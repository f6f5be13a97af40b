"""How fast the simulator runs, and whether its memory grows."""

from __future__ import annotations

import gc
import sys
import time
from array import array
from collections.abc import Callable

from benchmarks.board.idle import crc
from lt3966 import LT3966
from sim.bench import Bench
from sim.host import simulate

_ADDRESS = 0x5F
_DIM1L = 0x13
_FRAMES = 10_000
_REPEATS = 30  # the best counts, since a shared machine is often slowed
_SATURATED_BUS = 400_000 / 38  # four bytes of nine clocks, a START and a STOP
_HOUR = 3600
_SERVICE_PERIOD = 0.05


def _cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()  # the one clock that the simulation leaves real
    work()
    return time.process_time() - began


def frames_per_second() -> float:
    """Write frames through `machine.I2C`, each with a STOP and a new dimming value."""
    header_crc = crc(crc(_ADDRESS << 1) ^ _DIM1L)
    frames = [bytes((_DIM1L, dim, crc(header_crc ^ dim))) for dim in range(1, 251)]
    with simulate(Bench.default()) as bench:
        i2c = sys.modules["machine"].I2C(0)

        def send() -> None:
            for frame in frames * (_FRAMES // len(frames)):
                i2c.writeto(_ADDRESS, frame)

        seconds = min(_cpu_seconds(send) for _ in range(_REPEATS))
    if not bench.lt3966.channels[0].duty:
        raise RuntimeError("the frames did not reach the light")
    return _FRAMES / seconds


def _live_bytes() -> int:
    """The size of all that the garbage collector can reach. Tracing would slow the loop down."""
    gc.collect()
    containers = gc.get_objects()
    reachable = {id(item): item for item in (*containers, *gc.get_referents(*containers))}
    return sum(map(sys.getsizeof, reachable.values()))


def service_loop(hours: int) -> tuple[array[float], array[int]]:
    """Run the driver's watchdog loop. Give each hour's CPU seconds, and the live bytes after it."""
    seconds, memory = array("d", [0] * hours), array("q", [0] * hours)  # arrays do not grow
    with simulate(Bench.default()) as bench:
        led = LT3966(sys.modules["board"].I2C())
        led.channels[0].duty_cycle = 0x8000
        led.watchdog = True

        def one_hour() -> None:
            for _ in range(round(_HOUR / _SERVICE_PERIOD)):
                led.service()
                time.sleep(_SERVICE_PERIOD)

        for hour in range(hours):
            seconds[hour] = _cpu_seconds(one_hour)
            memory[hour] = _live_bytes()
    if bench.lt3966.events or not bench.lt3966.channels[0].duty:
        raise RuntimeError("the light did not stay on")
    return seconds, memory


def main() -> None:
    rate = frames_per_second()
    print(f"Simulator: {rate:,.0f} frames/s, {rate / _SATURATED_BUS:.1f} times a full 400 kHz bus")
    seconds, memory = service_loop(10)
    print(f"An hour of a 50 ms service loop: {seconds[0]:.1f} s of CPU time")
    print(f"Live objects: {memory[0] / 1e6:.3f} MB at one hour, {memory[-1] / 1e6:.3f} MB at ten")


if __name__ == "__main__":
    main()

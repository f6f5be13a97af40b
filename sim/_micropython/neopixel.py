"""MicroPython's `neopixel`. The bytes go to `bench.pixels(pin)`."""

from sim._micropython.machine import bitstream as _bitstream
from sim.pins._hardware import integer as _integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from sim._micropython.machine import Pin

_AT_800_KHZ = (400, 850, 800, 450)
_AT_400_KHZ = (800, 1700, 1600, 900)


class NeoPixel:
    ORDER = (1, 0, 2, 3)  # where red, green, blue and white stand among a pixel's bytes

    def __init__(
        self, pin: "Pin", n: int, bpp: int = 3, timing: "int | Sequence[int]" = 1, **others: object
    ) -> None:
        if others or not hasattr(pin, "OUT"):
            raise TypeError(
                "MicroPython's NeoPixel takes a machine.Pin, n, bpp and timing. "
                "For Adafruit's, install adafruit-circuitpython-neopixel"
            )
        self.pin, self.n, self.bpp = pin, n, bpp
        self.buf = bytearray(_integer(n, "n") * bpp)
        if isinstance(timing, int):
            timing = _AT_800_KHZ if timing else _AT_400_KHZ
        self.timing = timing
        pin.init(pin.OUT)

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        return tuple(self.buf[place] for place in self._places(index))

    def __setitem__(self, index: int, colour: "Sequence[int]") -> None:
        for part, place in enumerate(self._places(index)):
            self.buf[place] = _integer(colour[part], "a colour") & 0xFF  # a board raises nothing

    def fill(self, colour: "Sequence[int]") -> None:
        for index in range(self.n):
            self[index] = colour

    def write(self) -> None:
        _bitstream(self.pin, 0, self.timing, self.buf)

    def _places(self, index: int) -> "list[int]":
        start = _integer(index, "a pixel's index") * self.bpp
        return [start + offset for offset in self.ORDER[: self.bpp]]

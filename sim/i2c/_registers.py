"""Someone else's chip, as far as most firmware cares."""

from sim.history import History
from sim.i2c._device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from sim.i2c._bus import I2CBus

_COUNT = 256


class Registers(Device):
    """256 registers of `width` bytes, the high one first, which are zero unless given.

    The first byte of a write sets the pointer, which moves on with each register that is read or
    written. `chip[register]` is a value, and `writes` has the time, register and value of each.
    """

    def __init__(
        self,
        bus: "I2CBus",
        address: int,
        values: "Mapping[int, int | bytes] | None" = None,
        *,
        width: int = 1,
    ) -> None:
        if not isinstance(width, int) or not 1 <= width <= 4:
            raise ValueError(f"a register is 1 to 4 bytes wide, not {width!r}")
        if not (values is None or hasattr(values, "items")):
            raise TypeError(f"values is a dict such as {{0xFE: 0x1E}}, not {values!r}")
        self._width = width
        self._memory = bytearray(_COUNT * width)
        for register, value in (values or {}).items():
            self[register] = value
        self.writes = History()
        self._pointer = self._offset = 0
        self._wants_pointer = True
        super().__init__(bus, address)

    def __getitem__(self, register: int) -> int:
        start = self._start(register)
        return int.from_bytes(self._memory[start : start + self._width], "big")

    def __setitem__(self, register: int, value: "int | bytes") -> None:
        """Bytes run on into the registers that follow."""
        start = self._start(register)
        if isinstance(value, int) and 0 <= value < 1 << 8 * self._width:
            value = value.to_bytes(self._width, "big")
        if not isinstance(value, (bytes, bytearray)) or start + len(value) > len(self._memory):
            raise ValueError(
                f"{value!r} does not fit register {register:#x} at width={self._width}"
            )
        self._memory[start : start + len(value)] = value

    def on_start(self) -> None:
        self._wants_pointer = True
        if self._width > 1:  # such chips give the same register again, until they get a pointer
            self._offset = self._pointer * self._width

    def on_write(self, byte: int) -> bool:
        if self._wants_pointer:
            self._wants_pointer = False
            self._pointer, self._offset = byte, byte * self._width
            return True
        register, place = divmod(self._offset, self._width)
        self._memory[self._step()] = byte
        if place == self._width - 1:
            self.writes.append((self.bus.clock.now, register, self[register]))
        return True

    def on_read(self) -> int:
        return self._memory[self._step()]

    def _step(self) -> int:
        offset, self._offset = self._offset, (self._offset + 1) % len(self._memory)
        return offset

    def _start(self, register: int) -> int:
        if not isinstance(register, int) or not 0 <= register < _COUNT:
            raise ValueError(f"a register is numbered 0x00 to 0xFF, not {register!r}")
        return register * self._width

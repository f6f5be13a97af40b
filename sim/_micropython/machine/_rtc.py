"""`machine.RTC`, on the bench's calendar."""

from sim._mcu.missing import on_some_boards
from sim._mcu.processor import running
from sim.pins._hardware import integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_MEMORY_BYTES = 2048


class _UserMemory:
    data = b""


class RTC:
    def __init__(self, id: int = 0) -> None:
        self._processor = running()
        self._calendar = self._processor.bench_state.calendar

    def datetime(self, fields: "Sequence[int] | None" = None) -> "tuple[int, ...] | None":
        """Year, month, day, weekday, hour, minute, second, and a part of it that is always 0."""
        self._processor.poll()
        if fields is None:
            now = self._calendar.fields
            return now[:3] + now[6:7] + now[3:6] + (0,)
        if len(fields) != 8:
            raise ValueError(f"requested length 8 but object has length {len(fields)}")
        self._init(tuple(fields[:3]) + tuple(fields[4:7]))
        return None

    def _init(self, fields: "Sequence[int]") -> None:
        """This one has no weekday."""
        date = (tuple(fields) + (0, 0, 0))[:6]
        self._calendar.set([integer(field, "each field of a date") for field in date])

    def _memory(self, data: "bytes | str | None" = None) -> "bytes | None":
        memory = self._processor.retained.get(_UserMemory)
        if data is None:
            return memory.data
        if len(data) > _MEMORY_BYTES:
            raise ValueError(f"buffer too long: the RTC keeps {_MEMORY_BYTES} bytes")
        memory.data = data.encode() if isinstance(data, str) else bytes(data)
        return None

    init = on_some_boards("machine.RTC.init", _init)
    memory = on_some_boards("machine.RTC.memory", _memory)

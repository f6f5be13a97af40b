"""`machine.ADC`, in the forms of the RP2040, the ESP32 and the ESP8266."""

from sim._mcu.missing import on_some_boards, require
from sim._mcu.processor import running
from sim._micropython.machine._pin import Pin, wire_of
from sim.pins._inputs import LOGIC_VOLTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.wire import Wire

_FULL_SCALES = (1.1, 1.5, 2.2, LOGIC_VOLTS)  # the ESP32's reference behind each attenuator


class ADC:
    CORE_TEMP = 4
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = 0, 1, 2, 3
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = 9, 10, 11, 12

    def __init__(self, id: "int | str | Pin", *, atten: "int | None" = None) -> None:
        processor = self._processor = running()
        board = processor.board
        # Without a board, ADC(0).read() can only be the ESP8266's.
        self._bits = 10 if id == 0 and not board.runtime else 12
        has_attenuator = board.runtime and "machine.ADC.atten" not in board.lacks
        self._full_scale = _FULL_SCALES[ADC.ATTN_0DB] if has_attenuator else LOGIC_VOLTS
        self._wires = self._find(id)
        self.init(atten=atten)

    def init(self, *, atten: "int | None" = None) -> None:
        if atten is not None:
            require("machine.ADC.atten")
            self._atten(atten)

    def read_u16(self) -> int:
        return self._sample(16)

    def _read(self) -> int:
        return self._sample(self._bits)

    def _read_uv(self) -> int:
        return round(self._sample(12) / 4096 * self._full_scale * 1000) * 1000

    def _atten(self, atten: int) -> None:
        if atten not in range(len(_FULL_SCALES)):
            raise ValueError(f"invalid atten: {atten!r} is none of ADC.ATTN_0DB to ATTN_11DB")
        self._full_scale = _FULL_SCALES[atten]

    def _width(self, bits: int) -> None:
        if bits not in range(9, 13):
            raise ValueError(f"invalid bit-width: {bits!r} is not 9 to 12")
        self._bits = bits

    read = on_some_boards("machine.ADC.read", _read)
    read_uv = on_some_boards("machine.ADC.read_uv", _read_uv)
    atten = on_some_boards("machine.ADC.atten", _atten)
    width = on_some_boards("machine.ADC.width", _width)

    def _find(self, id: "int | str | Pin") -> "list[Wire]":
        """The wires that it may mean. Without a board, channel 0 is pin 26 or A0."""
        processor = self._processor
        channels = processor.board.adc_channels
        if isinstance(id, int) and 0 <= id < len(channels):
            pins = [channels[id]] if processor.board.runtime else [channels[id], f"A{id}"]
            return [processor.bench.wire(pin) for pin in pins]
        wire = wire_of(id)
        processor.pins.check_analog(wire)
        return [wire]

    def _sample(self, bits: int) -> int:
        self._processor.poll()
        connected = [wire for wire in self._wires if wire.duty is not None]
        return self._processor.pins.sample((connected or self._wires)[0], bits, self._full_scale)

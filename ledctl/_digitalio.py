"""`digitalio.DigitalInOut`, and the expander pins that imitate it, as a `machine.Pin`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Pin:
    IN, OUT, PULL_UP = range(3)

    def __init__(self, pin: "Any") -> None:
        self._pin = pin
        self._is_output = False

    def init(self, mode: int, pull: "int | None" = None, value: bool = False) -> None:
        if mode == self.OUT:
            if self._is_output:  # Blinka and the expanders go low whenever they switch to output
                self._pin.value = value
            else:
                self._pin.switch_to_output(value=value)
                self._is_output = True
            return
        from digitalio import Direction, Pull

        # An expander may lack the pull. The PCF8574 and MCP23016 refuse even to have none.
        for choice in (Pull.UP if pull else Pull.DOWN, None):
            try:
                self._pin.switch_to_input(pull=choice)
                return
            except (ValueError, NotImplementedError):
                pass
        self._pin.direction = Direction.INPUT

    def value(self) -> object:
        return self._pin.value

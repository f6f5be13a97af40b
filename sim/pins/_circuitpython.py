"""Look-alikes of `digitalio` and `pwmio`."""

from sim.pins._hardware import Counter, Pad, checked_duty, checked_wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from sim.wire import Wire

    _Self = TypeVar("_Self", bound="Resource")


class _Symbol:
    def __init__(self, name: str) -> None:
        self._name = name

    def __repr__(self) -> str:
        return f"digitalio.{type(self).__name__}.{self._name}"


class Direction(_Symbol):
    INPUT: "Direction"
    OUTPUT: "Direction"


class DriveMode(_Symbol):
    PUSH_PULL: "DriveMode"
    OPEN_DRAIN: "DriveMode"


class Pull(_Symbol):
    UP: "Pull"
    DOWN: "Pull"


Direction.INPUT, Direction.OUTPUT = Direction("INPUT"), Direction("OUTPUT")
DriveMode.PUSH_PULL, DriveMode.OPEN_DRAIN = DriveMode("PUSH_PULL"), DriveMode("OPEN_DRAIN")
Pull.UP, Pull.DOWN = Pull("UP"), Pull("DOWN")


def _which(symbol: object, off: str, on: str) -> bool:
    """Tell two symbols apart by their own class's attributes, which suits Blinka's as well."""
    for name in (off, on):
        if symbol is not None and getattr(type(symbol), name, None) is symbol:
            return name == on
    raise TypeError(f"expected digitalio's {off} or {on}, not {symbol!r}")


class Resource:
    _deinited = False

    def deinit(self) -> None:
        self._deinited = True

    def __enter__(self: "_Self") -> "_Self":
        self._check()
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _check(self) -> None:
        if self._deinited:
            raise ValueError(
                "Object has been deinitialized and can no longer be used. Create a new object."
            )


class DigitalInOut(Resource):
    """`digitalio.DigitalInOut` on a wire. It starts as an input with no pull."""

    def __init__(self, wire: "Wire") -> None:
        self._pad = Pad(wire)
        self._pull: object = None

    def switch_to_output(
        self, value: object = False, drive_mode: object = DriveMode.PUSH_PULL
    ) -> None:
        self._check()
        pad = self._pad
        pad.open_drain = _which(drive_mode, "PUSH_PULL", "OPEN_DRAIN")
        pad.is_output, pad.latch = True, 1 if value else 0
        pad.pull = self._pull = None
        pad.apply()

    def switch_to_input(self, pull: object = None) -> None:
        self._check()
        self._pad.pull = None if pull is None else int(_which(pull, "DOWN", "UP"))
        self._pull = pull
        self._pad.is_output = False
        self._pad.apply()

    def deinit(self) -> None:
        if not self._deinited:
            self.switch_to_input()
        super().deinit()

    @property
    def direction(self) -> object:
        self._check()
        return Direction.OUTPUT if self._pad.is_output else Direction.INPUT

    @direction.setter
    def direction(self, direction: object) -> None:
        if _which(direction, "INPUT", "OUTPUT"):
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self) -> bool:
        self._check()
        return bool(self._pad.read())

    @value.setter
    def value(self, value: object) -> None:
        self._require(True, "Cannot set value when direction is input.")
        self._pad.latch = 1 if value else 0
        self._pad.apply()

    @property
    def pull(self) -> object:
        self._require(False, "Pull not used when direction is output.")
        return self._pull

    @pull.setter
    def pull(self, pull: object) -> None:
        self._require(False, "Pull not used when direction is output.")
        self.switch_to_input(pull)

    @property
    def drive_mode(self) -> object:
        self._require(True, "Drive mode not used when direction is input.")
        return DriveMode.OPEN_DRAIN if self._pad.open_drain else DriveMode.PUSH_PULL

    @drive_mode.setter
    def drive_mode(self, drive_mode: object) -> None:
        self._require(True, "Drive mode not used when direction is input.")
        self.switch_to_output(self._pad.latch, drive_mode)

    def _require(self, is_output: bool, complaint: str) -> None:
        self._check()
        if self._pad.is_output != is_output:
            raise AttributeError(complaint)


class PWMOut(Resource):
    """`pwmio.PWMOut` on a wire. `timer_hz` gives it a real timer's rounding."""

    def __init__(
        self,
        wire: "Wire",
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
        *,
        timer_hz: "float | None" = None,
    ) -> None:
        self._wire = checked_wire(wire)
        self._variable_frequency = variable_frequency
        self._duty = checked_duty(duty_cycle, "duty_cycle")
        self._counter = self._new_counter(timer_hz, frequency)
        self._output(self._duty)

    def deinit(self) -> None:
        super().deinit()
        self._wire.drive(self, None)

    @property
    def duty_cycle(self) -> int:
        self._check()
        return self._counter.u16_for(self._counter.steps_for(self._duty))

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        self._check()
        self._output(checked_duty(duty_cycle, "duty_cycle"))

    @property
    def frequency(self) -> int:
        self._check()
        return self._counter.whole_hertz

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        self._check()
        if not self._variable_frequency:
            raise AttributeError("PWM frequency not writable when variable_frequency is False")
        self._counter.tune(frequency)
        self._output(self._duty)

    def _new_counter(self, timer_hz: "float | None", frequency: int) -> Counter:
        return Counter(timer_hz, frequency)

    def _output(self, duty: int) -> None:
        self._duty = duty
        counter = self._counter
        self._wire.drive(self, counter.steps_for(duty) / counter.steps, counter.frequency)

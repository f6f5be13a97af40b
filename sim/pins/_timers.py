"""The board's PWM timers: their range, their resolution, and who shares them."""

from sim.pins._hardware import FULL, Counter, checked_frequency

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim._bench.state import BenchState
    from sim.boards import Board
    from sim.pins._rules import Pins
    from sim.wire import Wire

_LONGEST_PERIOD = 65_534  # counts, so that a compare value of one more can mean fully on
_DIVIDER_STEPS = 16  # it has four bits of fraction
_GRACE = 0.001  # seconds, in which a program may finish setting its timers up


class Channel(Counter):
    """One pin's view of its timer."""

    def __init__(
        self,
        timers: "Timers",
        wire: "Wire",
        is_running: "Callable[[], bool]",
        refresh: "Callable[[], object]",
    ) -> None:
        self.wire = wire
        self.is_running = is_running
        self.asked: float | None = None  # the frequency that its owner wants
        self.variable = False
        self.held_at: int | None = None  # the level of its pin, while its slice is halted
        self.steps, self.frequency = FULL, 0
        self._refresh = refresh
        self._timers = timers

    def tune(self, frequency: int) -> None:
        self._timers.tune(self, checked_frequency(frequency))

    def follow(self, other: "Channel") -> None:
        self.steps, self.frequency = other.steps, other.frequency
        self._refresh()

    def hold(self, level: "int | None") -> None:
        self.held_at = level
        self._refresh()

    def may_be_lit(self) -> bool:
        """Whether its level is a matter of chance. A new duty waits for the end of a period."""
        history = self.wire.history
        if self.wire.frequency or len(history) < 2:
            return bool(self.wire.frequency)
        periods = (self.wire.clock.now - history[-1].time) * self.frequency
        return bool(history[-2].duty) and 0 < periods < 1

    @property
    def whole_hertz(self) -> int:
        return round(self.frequency)

    def steps_for(self, duty_u16: int) -> int:
        board = self._timers.board
        if board.pwm_whole_bits:
            return self.steps if duty_u16 == FULL else duty_u16 * self.steps >> 16
        nearest = (duty_u16 * self.steps + FULL // 2) // FULL
        return max(nearest, 1) if duty_u16 and board.runtime == "circuitpython" else nearest


class Timers:
    def __init__(self, bench_state: "BenchState", pins: "Pins") -> None:
        self.board = bench_state.board
        self._bench_state = bench_state
        self._pins = pins
        self._channels: dict[Wire, Channel] = {}

    def open(self, channel: Channel, frequency: "float | None", forgiving: bool = False) -> None:
        """With no `frequency`, it gets the one that its timer has."""
        board, label = self.board, self._pins.label(channel.wire)
        self._pins.make_output(channel.wire)
        if len(self._others(channel)) >= board.pwm_channels:
            raise RuntimeError(f"out of PWM channels: the {board.name} has {board.pwm_channels}")
        sharers = self._sharers(channel)
        for other in sharers:
            both = f"{self._pins.label(other.wire)} and {label}"
            if self._slot(other) == self._slot(channel):
                self._refuse(f"{both} are one PWM channel, so they cannot have two duties")
            if channel.variable or other.variable:
                self._refuse(f"{both} share a PWM slice, so its frequency cannot be variable")
        if frequency is not None:
            self.tune(channel, frequency, forgiving)
        elif board.pwm_slices and (sharers or channel.wire in self._channels):
            source = sharers[0] if sharers else self._channels[channel.wire]
            channel.steps, channel.frequency = source.steps, source.frequency
        elif board.pwm_default[0]:
            self.tune(channel, board.pwm_default[0])
        self._channels[channel.wire] = channel

    def tune(self, channel: Channel, frequency: float, forgiving: bool = False) -> None:
        """A `forgiving` library takes a frequency that it cannot make."""
        board = self.board
        possible = self._in_range(channel, frequency, forgiving)
        frequencies = {other.asked for other in self._others(channel)}
        if frequency not in frequencies and len(frequencies) >= board.pwm_frequencies:
            raise RuntimeError(f"out of PWM timers: the {board.name} has {board.pwm_frequencies}")
        sharers = self._sharers(channel)
        if channel.asked is None:
            self._check_slice(channel, frequency, sharers)
        elif sharers:  # the other pin may be about to follow
            clock = self._bench_state.clock
            clock.call_later(_GRACE, lambda: self._check_slice(channel, channel.asked, sharers))
        channel.asked = frequency
        channel.steps, channel.frequency = _period(board, possible)
        for other in sharers:
            other.follow(channel)

    def expect_frequency(self, channel: Channel) -> None:
        def check() -> None:
            if not channel.frequency:
                label = self._pins.label(channel.wire)
                self._pins.misused(f"the PWM on {label} has no frequency, so it does not start")

        self._bench_state.clock.call_later(_GRACE, check)

    def halt_slice(self, channel: Channel) -> None:
        """`deinit()` on rp2 only stops the counter, so both of its pins stay as they are."""
        for each in [channel] + self._sharers(channel):
            if each.is_running() and each.held_at is None:
                if each.may_be_lit():
                    self._expect_release(each)
                each.hold(each.wire.level or 0)
        channel.asked = None

    def restart_slice(self, channel: Channel) -> None:
        for each in [channel] + self._sharers(channel):
            if each.held_at is not None:
                each.hold(None)

    def end_program(self) -> None:
        self._channels.clear()

    def _expect_release(self, channel: Channel) -> None:
        def check() -> None:
            if channel.held_at is not None and channel.is_running():
                self._pins.misused(
                    f"PWM.deinit() stopped the slice of {self._pins.label(channel.wire)}, "
                    "which may stay high: make the pin an output, "
                    "or first set the duty to 0 and wait one period"
                )

        self._bench_state.clock.call_later(_GRACE, check)

    def _in_range(self, channel: Channel, frequency: float, forgiving: bool) -> float:
        lowest, highest = self.board.pwm_range
        if not lowest <= frequency <= highest:
            text = (
                f"PWM frequency too {'small' if frequency < lowest else 'large'} on "
                f"{self._pins.label(channel.wire)}: {frequency} Hz is not {lowest} to {highest} Hz"
            )
            if not forgiving and (frequency > highest or self.board.pwm_raises_below_range):
                raise ValueError(text)
            self._pins.misused(text)
        return min(max(frequency, lowest), highest)

    def _check_slice(
        self, channel: Channel, frequency: "float | None", sharers: "list[Channel]"
    ) -> None:
        for other in sharers:
            if other.asked not in (None, frequency) and other.is_running():
                labels = sorted(self._pins.label(each.wire) for each in (other, channel))
                both = " and ".join(labels)
                self._refuse(f"{both} share a PWM slice, so they cannot have two frequencies")

    def _refuse(self, text: str) -> None:
        if self.board.runtime == "circuitpython":
            raise RuntimeError(f"Internal resource(s) in use: {text}")
        self._pins.misused(text)

    def _others(self, channel: Channel) -> "list[Channel]":
        channels = self._channels.values()
        return [
            other for other in channels if other.wire is not channel.wire and other.is_running()
        ]

    def _sharers(self, channel: Channel) -> "list[Channel]":
        if not self.board.pwm_slices:
            return []
        slice_ = self._slot(channel) // 2
        return [other for other in self._others(channel) if self._slot(other) // 2 == slice_]

    def _slot(self, channel: Channel) -> int:
        return (self._pins.number(channel.wire) or 0) % (2 * self.board.pwm_slices)


def _period(board: "type[Board]", frequency: float) -> "tuple[int, float]":
    """The steps in a period, and the frequency that really comes out."""
    if board.pwm_clock is None:
        return FULL, frequency
    counts = board.pwm_clock / frequency
    if board.pwm_whole_bits:
        steps = 2
        while 2 * steps <= min(counts, FULL + 1):
            steps *= 2
        return steps, frequency  # its divider is fine enough for any frequency
    divider = max(1, -(-counts * _DIVIDER_STEPS // _LONGEST_PERIOD) / _DIVIDER_STEPS)
    steps = round(counts / divider)
    return steps, board.pwm_clock / (divider * steps)

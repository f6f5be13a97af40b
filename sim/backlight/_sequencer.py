"""Power, enable and start-up: whether a chip is running at all."""

from sim.backlight._facts import UNDER_VOLTAGE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from sim.backlight._facts import Facts
    from sim.backlight._timeouts import Timeouts


class Sequencer:
    """Steps from unpowered through `powered` (standby) and `awake` (starting) to `ready`."""

    def __init__(
        self,
        facts: "type[Facts]",
        timeouts: "Timeouts",
        record: "Callable[[str, str], None]",
        reset: "Callable[[bool], None]",
    ) -> None:
        self._facts = facts
        self._timeouts = timeouts
        self._record = record
        self._reset = reset  # takes whether the power went, as opposed to the enable
        self.powered = self.awake = self.ready = False
        self.active = False  # awake, and not merely waiting out the shutdown time in the dark
        self._has_state = False
        self._lost_power = self._was_shut_down = False

    def follow_supply(self, volts: float) -> None:
        facts = self._facts
        was_powered = self.powered
        self.powered = volts >= (facts.lockout_below if was_powered else facts.starts_at)
        if self.powered:
            self._has_state = True
            if self._lost_power:
                self._lost_power = False
                self._record("reset", "power cycle")
            return
        self.awake = self.ready = False
        if was_powered and volts:
            self._record("fault", UNDER_VOLTAGE)
        if self._has_state and volts < facts.forgets_below:
            self._has_state = self._was_shut_down = False
            self._lost_power = True
            self._reset(True)

    def follow_enable(self, enabled: bool) -> None:
        if enabled and self.powered:
            self.awake = True
            if self._was_shut_down:
                self._was_shut_down = False
                self._reset(False)
                self._record("reset", "enable pulse")
        elif self.awake and self._timeouts.lasted("disabled", self._facts.shutdown_time):
            self.awake = self.ready = False
            self._was_shut_down = True
        self.active = self.awake and (enabled or self._facts.runs_until_shutdown)

    def start_up(self, seconds: float, output_shorted: bool) -> bool:
        """Go on starting. True if the chip gives up waiting for a shorted output to charge."""
        if self.ready or not self.awake:
            return False
        patience = self._facts.output_short_time
        blocked = output_shorted and patience is not None
        self.ready = self._timeouts.lasted("starting", seconds) and not blocked
        if self.ready or patience is None:
            return False
        return self._timeouts.lasted("charging", patience) and blocked

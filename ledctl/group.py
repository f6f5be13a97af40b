"""Several lights as one lamp, which keeps its colour as it dims."""

from micropython import const

from ledctl import _platform
from ledctl._light import Composite, lamp_of
from ledctl._mixer import Mixer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable


class Group(Composite):
    """Any lights: LT3966 channels, backlights, PWMs and other groups.

    Making one changes no light. It starts at the duty of the dimmest, with a mix of all 1.

    :param adopt: start instead at the duty of the brightest, with the mix that the lights have
    :param limit: the most that the duties may add up to, in lights fully on
    """

    _lamp: Mixer

    def __init__(
        self, lights: "Iterable[object]", *, adopt: bool = False, limit: "float | None" = None
    ) -> None:
        if hasattr(lights, "duty_cycle") or hasattr(lights, "duty_u16"):
            raise TypeError("a Group takes a list of lights, not one light")
        if adopt not in (True, False):
            from ledctl._arguments import not_a_flag

            raise not_a_flag("adopt", adopt)
        if not (limit is None or (type(limit) in (int, float) and 0 < limit <= 1000)):
            from ledctl._arguments import as_limit

            limit = as_limit(limit)
        members = [lamp_of(light) for light in lights]
        if not members:
            raise ValueError("a Group needs at least one light")
        self._lamp = Mixer(members, limit, adopt)

    @property
    def duty_cycle(self) -> int:
        """0 to 65535, of which each light gets its share. 0 once all are switched off elsewhere."""
        return self._lamp.read()

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or not 0 <= value <= 0xFFFF:
            from ledctl._arguments import as_duty

            value = as_duty(value)
        self._lamp.order(value)

    @property
    def mix(self) -> "tuple[float, ...]":
        """Each light's share of the duty, 0 to 1."""
        return self._lamp.mix().shares

    @mix.setter
    def mix(self, shares: "Iterable[float]") -> None:
        self._lamp.set_shares(self._lamp.checked_mix(shares))

    @property
    def minimum_duty_cycle(self) -> int:
        """The duty at which the light with the largest share reaches its smallest pulse."""
        return self._lamp.minimum()

    @property
    def off_count(self) -> int:
        """How often the group itself has been told to go dark."""
        return self._lamp.off_count

    def deinit(self) -> None:
        """Go dark, and have each LT3966 channel read that back."""
        try:
            self._lamp.order(0)
        finally:
            self._confirm_dark(0)
        if self._lamp.read():  # a callback has lit it meanwhile, and lost some of the lights again
            self._lamp.order(0)

    def __enter__(self) -> "Group":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _confirm_dark(self, index: int) -> None:
        """The lights from `index` on, even if one fails."""
        lights = self._lamp.lights
        try:
            while index < len(lights):
                device = lights[index].device
                index += 1
                # A channel's `deinit()` does just that. A PWM's would release its pin, and a
                # backlight's would put it into standby.
                if hasattr(device, "off_count") and hasattr(device, "analog"):
                    device.deinit()
        finally:
            if index < len(lights):
                self._confirm_dark(index)


_platform.tidy_heap()
_platform.compile_ahead("_crossfade", "_arguments", "pwm")

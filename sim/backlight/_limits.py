"""The limits that a board and its firmware must respect. Each check returns a complaint or None."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sim.backlight._facts import Facts

_FREQUENCY_SLACK = 0.02  # a timer rounds: 200 Hz may come out as 199
_ROUNDING = 1e-6  # enough for single-precision floats


def check_pulse(facts: "type[Facts]", duty: float, frequency: float) -> "str | None":
    if not frequency:
        return None
    if duty < facts.min_duty * (1 - _ROUNDING):
        return f"PWM pulse is below the smallest duty, {facts.min_duty * 100:g} %"
    if duty < facts.min_pulse * frequency * (1 - _ROUNDING):
        return f"PWM pulse is below the smallest width, {facts.min_pulse * 1e6:g} us"
    return None


def check_frequency(facts: "type[Facts]", frequency: float) -> "str | None":
    if frequency and facts.frequency_range:
        low, high = facts.frequency_range
        if not low * (1 - _FREQUENCY_SLACK) <= frequency <= high * (1 + _FREQUENCY_SLACK):
            return f"PWM frequency of {frequency:.0f} Hz is outside {low:g} to {high:g} Hz"
    return None


def check_current(facts: "type[Facts]", current: float) -> "str | None":
    low, high = facts.current_range
    if low * (1 - _ROUNDING) <= current <= high * (1 + _ROUNDING):
        return None
    return f"string current of {current * 1e3:.1f} mA is outside {low * 1e3:g} to {high * 1e3:g} mA"


def check_supply(facts: "type[Facts]", volts: float) -> "str | None":
    return f"supply is above {facts.max_supply:g} V" if volts > facts.max_supply else None

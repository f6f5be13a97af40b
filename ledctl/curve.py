"""Perceived brightness, 0 to 1, against duty: the CIE 1931 lightness curve."""

_CUBE_FROM = 0.08  # below this lightness, the curve is a straight line
_SLOPE = 24389 / 2700


def duty_for(brightness: float) -> int:
    """The duty cycle, 0 to 65535, that looks this bright. Only 0 gives 0."""
    kind = type(brightness)  # without a tuple, so that an off needs no heap
    if not ((kind is int or kind is float) and 0 <= brightness <= 1):
        from ledctl._arguments import as_number

        brightness = as_number("brightness", brightness, 1)
    if brightness > _CUBE_FROM:
        return round(((brightness + 0.16) / 1.16) ** 3 * 0xFFFF)
    return max(1, round(brightness / _SLOPE * 0xFFFF)) if brightness else 0


def brightness_of(duty_cycle: int) -> float:
    """How bright a duty cycle looks."""
    if type(duty_cycle) is not int or not 0 <= duty_cycle <= 0xFFFF:
        from ledctl._arguments import as_duty

        duty_cycle = as_duty(duty_cycle)
    light = duty_cycle / 0xFFFF
    if light * _SLOPE > _CUBE_FROM:
        return 1 - 1.16 * (1 - float(light ** (1 / 3)))  # in this form, fully on is exactly 1
    return light * _SLOPE

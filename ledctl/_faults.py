"""The fault pins."""

from ledctl._platform import ms_since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ledctl._backlight import Backlight


def make_input(pin: "Any", pull_up: bool) -> None:
    if hasattr(pin, "switch_to_output"):
        from digitalio import Pull

        try:
            pin.switch_to_input(pull=Pull.UP if pull_up else Pull.DOWN)
        except (ValueError, NotImplementedError):  # an expander without pulls needs a resistor
            pin.switch_to_input()
    else:
        pin.init(pin.IN, pin.PULL_UP if pull_up else getattr(pin, "PULL_DOWN", None))


def shown(light: "Backlight") -> "tuple[str, ...]":
    """The faults on those pins that were given."""
    if light._enable is not None and not light.enabled:
        return ()
    if light._started is not None:
        if ms_since(light._started) < light._START_MS:
            return ()
        light._started = None  # so that the ticks cannot wrap back into start-up
    found = []
    for index, pin in enumerate(light._fault_pins):
        if pin is not None:
            level = pin.value if hasattr(pin, "switch_to_output") else pin.value()
            if bool(level) == light._fault_level:
                found.append(light._FAULTS[index])
    return tuple(found)


def unwatched(light: "Backlight") -> "list[str]":
    """The faults whose pins were not given."""
    return [name for index, name in enumerate(light._FAULTS) if light._fault_pins[index] is None]


def faults(light: "Backlight", only: "str | None" = None) -> "tuple[str, ...]":
    """All the faults or `only` one, but never none unless the pins can vouch for that."""
    blind = unwatched(light)
    found = shown(light)
    if only is not None:
        if only not in light._FAULTS:
            raise ValueError(f"the {type(light).__name__} has no fault {only!r}")
        blind = [only] if only in blind else []
        found = (only,) if only in found else ()
    if found or (light._FAULTS and not blind):
        return found
    chip = type(light).__name__
    if not light._FAULTS:
        raise RuntimeError(f"the {chip} has no fault output, so its faults are unknown")
    raise RuntimeError(
        f"the faults of this {chip} are unknown: pass the pin that shows "
        + ", and the one that shows ".join([repr(name) for name in blind])
    )

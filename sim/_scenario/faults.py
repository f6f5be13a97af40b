"""What each kind of `--fault` does to the chips."""

from sim.backlight import BacklightModel
from sim.bench import Bench, state_of
from sim.chip import Chip
from sim.lt3966 import Channel, LT3966Model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    _Action = Callable[[], object]

KINDS = (
    "open",
    "short",
    "overcurrent",
    "overvoltage",
    "overheat",
    "brownout",
    "disconnect",
    "stuck",
    "repair",
)

# Each is past the threshold of every chip that it applies to.
_SENSE_VOLTS = 0.5
_FEEDBACK_VOLTS = 1.35
_HOT = 170.0
_ROOM = 25.0


def schedule_fault(bench: Bench, fault: "dict[str, Any]") -> None:
    bench.at(fault["at"], _action(bench, fault))


def _action(bench: Bench, fault: "dict[str, Any]") -> "_Action":
    kind, target = fault["kind"], fault["target"]
    if kind == "stuck" or target.lower() == "bus":
        if kind not in ("stuck", "repair") or target.lower() not in ("", "bus"):
            raise ValueError('only the bus can be stuck: use "stuck bus" and "repair bus"')
        return lambda: setattr(bench.bus, "stuck", kind == "stuck")
    name, number = fault["chip"], fault["number"]
    if any(chip.name.lower() == target.lower() for chip in bench.chips):  # it may end in a number
        name, number = target, None
    chip = _find_chip(bench, name)
    state_of(bench).default_chips.mean(chip)
    if kind in ("brownout", "disconnect", "overheat") and number is not None:
        raise ValueError(f"{kind} is for a whole chip, so it takes no number")
    if isinstance(chip, LT3966Model):
        return _on_lt3966(chip, kind, number)
    if isinstance(chip, BacklightModel):
        return _on_backlight(chip, kind, number)
    raise ValueError(f"{chip.name} is a model of your own: use bench.at() in the bench file")


def _find_chip(bench: Bench, name: str) -> Chip:
    for chip in bench.chips:
        aliases = ["", chip.name, type(chip).__name__.rsplit("Model", 1)[0]]
        if isinstance(chip, LT3966Model):
            aliases.append(f"0x{chip.address:02x}")
        if name.lower() in [alias.lower() for alias in aliases]:
            return chip
    names = ", ".join(chip.name for chip in bench.chips) or "no chips"
    raise ValueError(f"no chip is called {name!r}: the bench has {names}")


def _index(chip: Chip, number: "int | None", count: int, part: str) -> int:
    if number is None or not 1 <= number <= count:
        raise ValueError(f"name a {part} of {chip.name}, from 1 to {count}")
    return number - 1


def _on_lt3966(chip: LT3966Model, kind: str, number: "int | None") -> "_Action":
    def repair_all() -> None:
        chip.connected = True
        for channel in chip.channels:
            _repair_channel(channel)

    if kind == "overheat":
        raise ValueError("the LT3966's model has no temperature")
    if kind == "brownout":
        return chip.power_cycle
    if kind == "disconnect":
        return lambda: setattr(chip, "connected", False)
    if kind == "repair" and number is None:
        return repair_all
    channel = chip.channels[_index(chip, number, len(chip.channels), "channel")]
    top, bottom = chip.feedback_divider
    actions: dict[str, _Action] = {
        "open": channel.string.open,
        "short": channel.string.short,
        "overcurrent": lambda: channel.force_current(_SENSE_VOLTS / channel.sense_ohms),
        "overvoltage": lambda: channel.force_voltage(_FEEDBACK_VOLTS * (top + bottom) / bottom),
        "repair": lambda: _repair_channel(channel),
    }
    return actions[kind]


def _repair_channel(channel: Channel) -> None:
    channel.force_current(None)
    channel.force_voltage(None)
    channel.string.repair()


def _on_backlight(chip: BacklightModel, kind: str, number: "int | None") -> "_Action":
    def repair_all() -> None:
        chip.over_current = chip.over_voltage = False
        chip.temperature = _ROOM
        for string in chip.strings:
            string.repair()

    if kind == "disconnect":
        raise ValueError(f"{chip.name} is not on the bus")
    if kind in ("open", "short") or (kind == "repair" and number is not None):
        string = chip.strings[_index(chip, number, len(chip.strings), "string")]
        if kind == "short":
            return string.short
        return string.open if kind == "open" else string.repair
    if number is not None:
        raise ValueError(f"{kind} is for the whole of {chip.name}, so it takes no number")
    actions: dict[str, _Action] = {
        "overcurrent": lambda: setattr(chip, "over_current", True),
        "overvoltage": lambda: setattr(chip, "over_voltage", True),
        "overheat": lambda: setattr(chip, "temperature", _HOT),
        "brownout": chip.power_cycle,
        "repair": repair_all,
    }
    return actions[kind]

"""From words such as `1 50% 2,3 25% 350mA` to what each channel should be given."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lt3966.host._chip.change import Changes, Plan
from lt3966.host._chip.registers import FULLY_ON, RESOLUTIONS
from lt3966.host._exit import UsageError
from lt3966.host._text import values
from lt3966.host._text.output import cell
from lt3966.host._text.values import typed

_BARE_NUMBER = re.compile(r"[0-9]*[.,]?[0-9]+")
_DIMMING_HERTZ = (36, 62_500)  # 13 bits of the slowest clock, and 6 of the fastest
_AS_PRINTED = 1.0005  # so that a frequency copied from a table, with its four digits, is reached


def add_words(parser: ArgumentParser, takes: str) -> None:
    parser.add_argument(
        "words",
        nargs="*",
        type=str.strip,
        metavar="CHANNELS VALUE",
        help=f"1 to 4, 1,3, 2-4 or all; then {takes}",
    )


def add_dimming_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--frequency",
        type=typed(lambda text: values.quantity(text, "Hz", *_DIMMING_HERTZ)),
        metavar="HZ",
        help="dim at least this fast, such as 3kHz for a camera; needs --clock",
    )
    add("--resolution", type=typed(values.resolution), metavar="BITS", help="6 to 13")
    add("--no-watchdog", action="store_true", help="switch the watchdog off")


def dimming_changes(options: Namespace) -> Changes:
    """What --frequency or --resolution asks of every channel that is named."""
    if options.frequency is None:
        return {"resolution": options.resolution} if options.resolution else {}
    if options.resolution:
        raise UsageError("--frequency and --resolution both set the dimming cycle; keep one")
    if not options.clock:
        raise UsageError("--frequency needs your board's master clock, which RT sets: add --clock")
    for bits in reversed(RESOLUTIONS):
        if options.clock / 2**bits * _AS_PRINTED >= options.frequency:
            return {"resolution": bits}
    fastest = cell(options.clock / 2 ** RESOLUTIONS[0], "Hz").replace(" ", "")
    raise UsageError(
        f"a clock of {cell(options.clock, 'Hz')} cannot dim at {cell(options.frequency, 'Hz')}; "
        f"for the fastest, write --frequency {fastest}"
    )


class _NoUnit(Exception):
    def __init__(self, index: int) -> None:
        self.index = index  # of the word


@dataclass(frozen=True)
class Request:
    """The words after `set` or `fade`. A current stays text until its channel is known."""

    words: list[str]
    shared: Changes  # from options, for every channel that is named
    sense_ohms: list[float] | None
    takes_current: bool = True
    may_be_idle: bool = False  # the command has something to do besides

    def plan(self) -> Plan:
        """A later group of channels overrides an earlier one."""
        try:
            plan = self._plan()
        except _NoUnit as bare:
            raise UsageError(self._ask_for_unit(bare.index)) from None
        if not self.sense_ohms and any("current" in changes for changes in plan.values()):
            raise UsageError("a current needs your board's sense resistor: add --sense-ohms")
        return plan

    def _plan(self) -> Plan:
        plan: Plan = {}
        for numbers, changes in self._groups():
            for name, value in self.shared.items():
                _add(changes, name, value)
            if not (changes or self.may_be_idle):
                raise self._nothing_for(numbers)
            for number in numbers:
                plan.setdefault(number, {}).update(changes)
        for number, changes in plan.items():
            if "current" in changes:
                changes["current"] = self._amperes(number, changes)
        return plan

    def _groups(self) -> list[tuple[list[int], Changes]]:
        groups: list[tuple[list[int], Changes]] = []
        for index, word in enumerate(self.words):
            try:
                numbers = values.channels(word)
            except ValueError as error:
                if not groups or self._is_meant_as_channel(index):
                    raise UsageError(f"{error}, and then the values") from None
                _add(groups[-1][1], *self._value(index))
                continue
            if not groups or groups[-1][1]:
                groups.append(([], {}))
            groups[-1][0].extend(numbers)
        return groups

    def _is_meant_as_channel(self, index: int) -> bool:
        """Such as the 5 in `4 5 50%`."""
        word, following = self.words[index], self.words[index + 1 : index + 2]
        return len(word) == 1 and word.isdecimal() and any(map(_is_duty, following))

    def _value(self, index: int) -> tuple[str, object]:
        word = self.words[index]
        if _is_duty(word):
            try:
                return "duty_cycle", values.duty(word)
            except ValueError as error:
                raise UsageError(str(error)) from None
        if word.lower().endswith(("a", "amp", "amps")) and not word.lower().startswith("0x"):
            return "current", word
        if _BARE_NUMBER.fullmatch(word):
            raise _NoUnit(index)
        if not self.takes_current:
            raise UsageError(f"{word!r} is not a channel (1 to 4) or a duty (50%, on or off)")
        raise UsageError(
            f"{word!r} is not a channel (1 to 4), a duty (50%, on or off) or a current (350mA); "
            "an ADIM code goes after --analog"
        )

    def _nothing_for(self, numbers: list[int]) -> Exception:
        if len(numbers) > 1 and self.words[-1].isdecimal():  # as in `set 1 1`
            return _NoUnit(len(self.words) - 1)
        listed = ", ".join(map(str, numbers))
        return UsageError(f"nothing to set on channel {listed}; add a duty such as 50%")

    def _amperes(self, number: int, changes: Changes) -> float:
        if not self.takes_current:
            raise UsageError("only the duty can fade; give the current to `set` first")
        if "analog" in changes:
            raise UsageError("a current and --analog both set ADIM; keep one")
        ohms = self.sense_ohms[number - 1] if self.sense_ohms else None
        try:
            return values.current(changes["current"], number, ohms)
        except ValueError as error:
            raise UsageError(str(error)) from None

    def _ask_for_unit(self, index: int) -> str:
        word = self.words[index]
        number = float(word.replace(",", "."))
        choices = [each for each in _readings(word, number) if self._works_with(index, each)]
        if self._works_as_analog(index):
            choices.append(f"--analog {word}")
        if choices:
            needs_ohms = not self.sense_ohms and any(each.endswith("A") for each in choices)
            remark = " (a current also needs --sense-ohms)" if needs_ohms else ""
            return f"{word!r} needs a unit: write {' or '.join(choices)}{remark}"
        share = f"{100 * number / FULLY_ON:.3g}%"
        if word.isdecimal() and self._works_with(index, share):
            return f"{word!r} needs a unit; for that duty_cycle out of 65535, write {share}"
        return f"{word!r} has no unit, and no unit would make it fit here"

    def _works_with(self, index: int, word: str) -> bool:
        if word.endswith("A") and not self.sense_ohms and not values.is_usual_current(word):
            return False
        return replace(self, words=[*self.words[:index], word, *self.words[index + 1 :]])._works()

    def _works_as_analog(self, index: int) -> bool:
        word = self.words[index]
        if not (self.takes_current and word.isdecimal() and float(word) <= 0xFF):
            return False
        rest = replace(self, words=self.words[:index], shared={"analog": 0, **self.shared})
        is_last = index == len(self.words) - 1
        # The option would reach every group, so there must be only one.
        return is_last and "analog" not in self.shared and rest._works() and len(rest._groups()) < 2

    def _works(self) -> bool:
        try:
            self._plan()
        except _NoUnit:  # another word, which gets its own advice next
            return True
        except UsageError:
            return False
        return True


def _readings(word: str, number: float) -> Iterator[str]:
    if number == 0:
        yield "off"
    elif number <= 1:
        yield f"{100 * number:g}%"
    yield from (f"{word}%", f"{word}mA", f"{word}A")


def _is_duty(word: str) -> bool:
    return word.lower() in values.SWITCH_WORDS or word.lower().endswith(("%", "percent"))


def _add(changes: Changes, name: str, value: object) -> None:
    if name in changes:
        raise UsageError(f"the {name.removesuffix('_cycle')} is given twice; keep one")
    changes[name] = value

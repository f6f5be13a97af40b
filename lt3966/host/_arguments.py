"""From the words on the command line to a command and its options."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NoReturn

from ledctl.host._table import columns
from ledctl.host._usage import asks_for_help, refuse_unknown_options, version, without_help
from lt3966.host._commands import COMMANDS, Command
from lt3966.host._text import values
from lt3966.host._text.values import typed

_FIRST_STEPS = ("scan", "set 1 50% 350mA --sense-ohms 0.33", "status", "fade 1 off --seconds 2")
_EXIT_CODES = "Exit codes: 0 fine, 1 fault, failed check or overruled, 2 usage, 3 no bus or chip."
_UNIT = re.compile(r"%|[mµuk]?(a|v|s|hz|ohms?|Ω)", re.IGNORECASE)
_NEGATIVE = re.compile(r"-[.,]?[0-9]")


def parse(argv: Sequence[str]) -> tuple[str, Command, Namespace]:
    """Options may stand anywhere. Help and usage errors end in `SystemExit`."""
    words = _whole_values(without_help(argv))
    name = next((word for word in words if word in COMMANDS), None)
    if name is None:
        _end_without_a_command(words, asks_for_help(argv))
    words.remove(name)
    parser = _parser(name, COMMANDS[name])
    if asks_for_help(argv):
        words = ["--help"]
    refuse_unknown_options(parser, words)
    return name, COMMANDS[name], parser.parse_intermixed_args(words)


def _end_without_a_command(words: list[str], wants_help: bool) -> NoReturn:
    overview = _overview()
    choices = f"choose from {', '.join(COMMANDS)}"
    _, unknown = overview.parse_known_args(words)
    # Numbers are channels or values, so only a word can be a misspelt command.
    if meant := [word for word in unknown if word[:1].isalpha()]:
        overview.error(f"{meant[0]!r} is not a command; {choices}")
    if wants_help and not unknown:
        overview.print_help()
        overview.exit()
    refuse_unknown_options(overview, unknown[:1])
    overview.error(f"name a command; {choices}")


def _parser(name: str, command: Command) -> ArgumentParser:
    parser = ArgumentParser(
        prog=f"lt3966 {name}",
        usage=" ".join(filter(None, ["%(prog)s", command.operands, "[options]"])),
        description=command.summary.capitalize() + ".",
        epilog=_epilog([f"{name} {example}" for example in command.examples]),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    if command.add_arguments:
        command.add_arguments(parser)
    _add_shared(parser)
    return parser


def _whole_values(argv: Sequence[str]) -> list[str]:
    """Left alone, argparse takes `350 mA` for two values and -5% for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1][-1:].isdigit() and _UNIT.fullmatch(word):
            words[-1] += f" {word}"
        else:
            words.append(f" {word}" if _NEGATIVE.match(word) else word)
    return words


def _overview() -> ArgumentParser:
    commands = columns([(name, command.summary) for name, command in COMMANDS.items()])
    parser = ArgumentParser(
        prog="lt3966",
        usage="%(prog)s COMMAND [options]",
        description="\n  ".join(["Control and test an LT3966 LED driver.\n\ncommands:", *commands]),
        epilog=_epilog([*_FIRST_STEPS, "help set"]),
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    _add_shared(parser)
    return parser


def _epilog(examples: list[str]) -> str:
    lines = [f"  lt3966 {example}".rstrip() for example in examples]
    return "\n".join(["examples:", *lines, "", _EXIT_CODES])


def _add_shared(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("options of every command").add_argument
    add(
        "--bus",
        type=typed(values.bus_number),
        metavar="N",
        help="use /dev/i2c-N (default: Blinka's board.I2C())",
    )
    add(
        "--address",
        type=typed(values.address),
        help="7-bit, such as 0x5F (default: the only chip on the bus)",
    )
    add(
        "--clock",
        type=typed(values.clock),
        metavar="HZ",
        help="the master clock, such as 2MHz; shortens waits and gives the dimming frequency",
    )
    add(
        "--sense-ohms",
        type=typed(values.sense_resistors),
        metavar="OHMS",
        help="the current sense resistor, or four with commas; gives currents",
    )
    add(
        "--feedback-divider",
        type=typed(values.feedback_dividers),
        metavar="TOP:BOTTOM",
        help="the FB resistors, such as 1M:30k, or four pairs with commas; gives output voltages",
    )
    add("--json", action="store_true", help="print JSON")
    add("--version", action="version", version=f"lt3966 from {version()}")

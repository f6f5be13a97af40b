"""The command line of `python -m sim run`."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from sim import boards
from sim._bench.default_chips import BACKLIGHTS, default_pins, part_number
from sim._errors import InputError
from sim._scenario.faults import KINDS
from sim.backlight import BacklightModel
from sim.host._command.inputs import FORMS
from sim.host._command.times import parse_seconds

_NEXT_LINE = "\n  "
_LONGEST_RUN = 1e9  # seconds


def _wiring(model: type[BacklightModel]) -> str:
    pins = "  ".join(f"{role} {pin:<2}" for role, pin in default_pins(model))
    return f"{part_number(model):<9}  {pins}".rstrip()


_EPILOG = f"""\
The bench has an LT3966 at 0x5F, with ALERT on pin 4. Without --board it also has these chips:
  {_NEXT_LINE.join(_wiring(model) for model, _, _ in BACKLIGHTS)}

A fault is KIND [CHIP] [NUMBER] at SECONDS. Channels and strings count from 1. The kinds:
  {", ".join(KINDS)}

An input is one of these. Times are in seconds, or in ms if they say so:
  {_NEXT_LINE.join(FORMS)}

examples:
  python -m sim run --board pico --for 5 --input "set 26 to 1.2 V" --input "press 12 at 1" main.py
  python -m sim run --for 5 --fault "open channel 2 at 1.5 s" --plot light.png code.py
  python -m sim run --micropython --board pico --for 5 main.py
  python -m sim run --lt3966 0x5C --trace -m lt3966 scan"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: object, **too: object) -> NoReturn:
        from importlib import metadata  # slow, and no run needs it

        try:
            version = metadata.version("led-drivers")
        except metadata.PackageNotFoundError:
            version = "(not installed)"
        print(f"sim from led-drivers {version}")
        parser.exit()


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The options of `run`. Help and the version are printed here, and end the program."""
    is_installed_command = os.path.splitext(os.path.basename(sys.argv[0]))[0] == "ledsim"
    prog = "ledsim" if is_installed_command else "python -m sim"
    parser = _Parser(prog=prog, description="Simulated LED driver hardware.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    run = _add_run(commands.add_parser, prog)
    help_ = commands.add_parser("help", help="explain a command")
    help_.add_argument("topic", nargs="?", choices=commands.choices, metavar="COMMAND")

    options = parser.parse_args(arguments)
    if options.command == "help":
        commands.choices.get(options.topic, parser).print_help()
        parser.exit()
    if options.module is not None:
        options.module += options.script  # argparse ends the first remainder at a "--"
    elif options.script[:1] == ["--"]:
        del options.script[0]
    if not (options.module or options.script):
        raise InputError("name a script to run, or -m MODULE")
    options.warnings = _misplaced(options, run.format_help())
    return options


def _misplaced(options: argparse.Namespace, help_: str) -> list[str]:
    """Whatever follows the script's name is the script's, which may not be what was meant."""
    name, *arguments = options.module or options.script
    place = f"-m {name}" if options.module else name
    ours = set(re.findall(r"^  (--\w+)", help_, re.MULTILINE))  # argparse has no public list
    try:
        source = Path(name).read_text("latin-1") if os.path.isfile(name) else ""
    except OSError:
        source = ""
    return [
        f"{option} went to the script. If it is meant for the simulator, put it before {place}"
        for option in dict.fromkeys(argument.partition("=")[0] for argument in arguments)
        if option in ours and not re.search(f"[\"']{option}[\"']", source)
    ]


def _add_run(
    add_parser: Callable[..., argparse.ArgumentParser], prog: str
) -> argparse.ArgumentParser:
    run = add_parser(
        "run",
        help="run firmware against simulated chips",
        usage=f"{prog} run [OPTION]... (SCRIPT | -m MODULE) [ARGUMENT]...",
        description="Run unchanged firmware against simulated chips, in virtual time.",
        epilog=_EPILOG.replace("python -m sim", prog),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    run.add_argument("--board", choices=boards.NAMES, help="be as strict as this board")
    run.add_argument("--micropython", action="store_true", help="run on the real MicroPython")
    wiring = run.add_mutually_exclusive_group()
    wiring.add_argument("--bench", metavar="FILE", help="a Python file that defines `bench`")
    wiring.add_argument(
        "--lt3966",
        metavar="ADDRESS",
        type=_address,
        action="append",
        help="an LT3966 in place of the one at 0x5F; repeatable",
    )
    run.add_argument(
        "--backlight",
        action="append",
        default=[],
        type=str.lower,
        choices=[part_number(model).lower() for model, _, _ in BACKLIGHTS],
        help="this chip is meant, on its default pins; repeatable",
    )
    run.add_argument(
        "--registers",
        metavar="ADDRESS[:REGISTER=VALUE,...]",
        action="append",
        default=[],
        help="someone else's I2C chip, as in 0x40:0xFE=0x1E; repeatable",
    )
    run.add_argument(
        "--input", action="append", default=[], help='as in "press 12 at 1.5 s"; repeatable'
    )
    run.add_argument("--date", help='the local time at the start, as in "2025-06-21 05:30"')
    run.add_argument(
        "--for", dest="seconds", type=_seconds, help="stop after this much simulated time"
    )
    run.add_argument(
        "--fault", action="append", default=[], help='as in "open channel 2 at 1.5 s"; repeatable'
    )
    run.add_argument("--trace", action="store_true", help="print the I2C traffic on stderr")
    run.add_argument("--vcd", metavar="FILE", help="record the bus, the pins and the lights")
    run.add_argument("--plot", metavar="FILE", help="draw lights and pins: .png, .svg or .pdf")
    run.add_argument("--quiet", action="store_true", help="print no summary")
    run.add_argument("-m", dest="module", nargs=argparse.REMAINDER, help="run a module")
    run.add_argument("script", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return run


def _address(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address such as 0x5F") from None


def _seconds(text: str) -> float:
    seconds = parse_seconds(text)
    if seconds is None or not 0 < seconds <= _LONGEST_RUN:
        raise argparse.ArgumentTypeError(f"expected seconds above 0, such as 2.5, not {text!r}")
    return seconds

"""`lt3966 check`: the bring-up check."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from lt3966.errors import BusError, ResetError, WrongDeviceError
from lt3966.host import _exit
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.guard import Refused
from lt3966.host._chip.registers import CHANNELS
from lt3966.host._signals import run_then
from lt3966.host._text import values
from lt3966.host._text.values import typed

from . import adc, broadcast, dim_layout, frames, link, port, rewrites, status_bits, watchdog
from .report import Failed, Report, Untested
from .restore import restore
from .trial import Step, Trial

# The test of a latched fault comes before anything that could clear one.
_STEPS: dict[str, Step] = {
    "part ID": link.part_id,
    link.ERROR_RATE: link.error_rate,
    "read-back": link.read_back,
    "ADC supply": adc.supply,
    "1 sets no fault": status_bits.one_sets_nothing,
    "1 keeps a fault": status_bits.one_keeps_a_fault,
    "channel read-back": link.channel_read_back,
    **{f"ADC CH{number}": partial(adc.channel, number=number) for number in CHANNELS},
    dim_layout.ORDER: dim_layout.order,
    "DIM alignment": dim_layout.alignment,
    frames.BAD_PEC: frames.bad_pec,
    "before a bad PEC": frames.before_a_bad_pec,
    frames.LAST_WINS: frames.last_write_wins,
    "one STOP": frames.one_stop,
    broadcast.EMPTY: broadcast.empty,
    "broadcast of 0x00": broadcast.with_a_byte,
    "rewrite, lit": rewrites.while_lit,
    "rewrite, latched": rewrites.while_latched_off,
    "watchdog reset": watchdog.reset,
    "power-on values": watchdog.power_on_values,
    "watchdog flag": watchdog.flag_clears,
}
_RESTORE = "settings restored"


def arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--light",
        action="store_true",
        help="also run the steps that light LEDs, at a tenth of full current, and clear faults",
    )
    add("--reset", action="store_true", help="also let the watchdog reset the chip")
    add(
        "--channels",
        type=typed(values.channels),
        help="those that --light may light, such as 1,3 (default: the enabled ones)",
    )
    add(
        "--vin",
        type=typed(lambda text: values.quantity(text, "V", 3, 60)),
        metavar="V",
        help="the supply as a meter shows it, to compare with the ADC",
    )


def run(options: Namespace, connection: Connection) -> int:
    report = Report(connection.address, options, [*_STEPS, _RESTORE])
    try:
        trial = Trial(connection, options, report)
    except WrongDeviceError as error:
        report.unreached = "needs an LT3966"
        report.fail("part ID", str(error))
        report.show()
        return _exit.FAULT

    def run_steps() -> None:
        for name, step in _STEPS.items():
            _run(name, step, trial)
            if name == link.ERROR_RATE:
                port.examine(trial)

    try:
        run_then(run_steps, lambda: _run(_RESTORE, restore, trial))
    finally:
        report.show()
    if trial.lost_the_bus:
        return _exit.UNREACHABLE
    return _exit.FAULT if report.failures or report.faults_at_start else _exit.FINE


def _run(name: str, step: Step, trial: Trial) -> None:
    try:
        trial.report.succeed(name, step(trial))
    except Untested as reason:
        trial.report.skip(name, str(reason))
    except BusError as error:  # which says nothing about what the step is for
        trial.report.skip(name, str(error))
        trial.lost_the_bus = True
    except (ResetError, Refused):
        trial.report.fail(name, "a setting was lost: a brown-out, or another program at work?")
    except (Failed, WrongDeviceError) as evidence:
        trial.report.fail(name, str(evidence))

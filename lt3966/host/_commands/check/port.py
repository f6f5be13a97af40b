"""What this host's I2C port does. These are facts for the heading: none is a failure."""

from __future__ import annotations

from collections.abc import Callable

from lt3966 import LT3966Error
from lt3966.host._chip import registers as reg
from lt3966.host._chip.guard import Refused
from lt3966.host._chip.wire import frame

from . import link
from .report import Untested
from .trial import Trial

_IDLE_ADC = (0x02, 0x03)  # two values of ADCCFG that start nothing


def examine(trial: Trial) -> None:
    rejected_pec = _find_out(_rejected_pec, trial)
    trial.empty_write = _find_out(_empty_write, trial)
    shares = trial.can_share_a_stop
    trial.report.add_fact(
        "port",
        {"rejected_pec": rejected_pec, "empty_write": trial.empty_write, "shared_stop": shares},
        f"This host's port: rejected PEC {rejected_pec}, empty write {trial.empty_write}, "
        + ("frames can share a STOP" if shares else "a STOP after every frame"),
    )


def _find_out(probe: Callable[[Trial], str], trial: Trial) -> str:
    try:
        trial.require_passed(link.ERROR_RATE)
        return probe(trial)
    except (Untested, Refused, LT3966Error):
        return "unknown"


def _rejected_pec(trial: Trial) -> str:
    """A chip that acknowledged a wrong PEC and dropped the frame would look "hidden" too."""
    led = trial.borrow(reg.ADCCFG)
    held, other = _IDLE_ADC
    led.write_register(reg.ADCCFG, held)
    succeeded = trial.wire.send(led.address, frame(led.address, reg.ADCCFG, other, spoiled=True))
    if led.read_register(reg.ADCCFG) != held:
        raise Untested("the chip did not reject it")
    return "hidden" if succeeded else "reported"


def _empty_write(trial: Trial) -> str:
    """Tried away from the broadcast address, where it would restart the dimming."""
    wire, led = trial.wire, trial.connection.attach()
    glbcfg = led.read_register(reg.GLBCFG)
    marker, part = next(each for each in reg.PART_ID.items() if each[1] != glbcfg)
    if not (wire.send(led.address, bytes([marker])) and wire.receive(led.address) == part):
        raise Untested("the chip's pointer does not last")
    if not wire.send(led.address, b""):
        return "refused"
    if wire.receive(led.address) == glbcfg:  # a byte of 0x00 has moved the pointer
        return "padded"
    survey = trial.connection.survey()
    vacant = [each for each in reg.STRAPS if each not in (*survey.chips, *survey.strangers)]
    if not vacant:
        raise Untested("no address is known to be vacant")
    return "dropped" if wire.send(vacant[0], b"") else "sent"

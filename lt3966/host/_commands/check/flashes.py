"""Where the ADC cannot tell which register has the high bits of the duty, a person is asked."""

from __future__ import annotations

import sys

from lt3966 import LT3966
from lt3966.host._chip import registers as reg
from lt3966.host._chip.connection import wait
from lt3966.host._text.output import tell

from .report import Failed, Untested
from .trial import Trial, darken, light

# DIMH and DIML, at 13 bits. By the tables these are 50 % and then 1.8 %.
# If DIMH held the high bits, they would be 1.6 % and then 50 %.
_FLASHES = ((0xE0, 0x80), (0xF0, 0x04))
_FLASH_SECONDS = 1.5
_PAUSE_SECONDS = 0.7
_MOST_QUESTIONS = 5


def compare(trial: Trial) -> str:
    if not trial.channels:
        raise Untested("every channel is disabled; name one with --channels")
    trial.require_silence()
    number = (trial.working or trial.channels)[0]
    led = trial.take_over("light")
    answer = "r"
    for _ in range(_MOST_QUESTIONS):
        if answer == "r":
            _flash(led, number)
        answer = _ask("Which was brighter? 1 = first, 2 = second, n = cannot tell, r = repeat")
        if answer == "1":
            return f"on CH{number}, the flash with more in DIML was seen as the brighter"
        if answer == "2":
            raise Failed(f"on CH{number}, the flash with more in DIMH was seen as the brighter")
        if answer == "n":
            raise Untested(f"no difference was seen on CH{number}")
    raise Untested("the question got no clear answer")


def _flash(led: LT3966, number: int) -> None:
    tell(f"Watch the LEDs of CH{number}: they will light twice.")
    wait(led, _FLASH_SECONDS)
    for dimh, diml in _FLASHES:
        wait(led, _PAUSE_SECONDS)
        light(led, number, reg.DIMEN, dimh, diml)
        wait(led, _FLASH_SECONDS)
        darken(led)


def _ask(question: str) -> str:
    tell(question)
    try:
        line = sys.stdin.readline() if sys.stdin else ""
    except UnicodeError:
        return ""
    except OSError:  # a terminal that has gone
        line = ""
    if not line:
        raise Untested("the input ended before the question was answered")
    return line.strip().lower()

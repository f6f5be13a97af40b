"""Registers by address: `lt3966 dump`, `lt3966 read` and `lt3966 write`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from ledctl.host._table import columns
from lt3966 import LT3966
from lt3966.host import _exit
from lt3966.host._chip.connection import Connection
from lt3966.host._chip.meter import Meter, Unmeasured
from lt3966.host._chip.registers import ADCCFG, AUTOMATIC, GLBCFG, REGISTERS, STANDALONE, Register
from lt3966.host._text import values
from lt3966.host._text.output import cell, show, tell
from lt3966.host._text.tables import STANDALONE_NOTE, warn_of_watchdog
from lt3966.host._text.values import typed

_BY_NAME = {register.name: address for address, register in REGISTERS.items()}
_RESULTS = [address for address, register in REGISTERS.items() if register.volts_per_code]
_UNLISTED = Register("unlisted")
_REGISTER_HELP = "an address such as 0x14, or a name such as ADIM1"


def read_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "registers", nargs="+", type=typed(_register), metavar="REGISTER", help=_REGISTER_HELP
    )


def write_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("register", type=typed(_writable_register), metavar="REGISTER", help=_REGISTER_HELP)
    add("value", type=typed(values.byte), metavar="VALUE", help="such as 128, 0x80 or 0b10000000")


def dump(options: Namespace, connection: Connection) -> int:
    led = connection.attach()
    return _show_registers(led, REGISTERS, _live_results(led), "not converted now", options)


def read(options: Namespace, connection: Connection) -> int:
    """A result register holds an old value, or an arbitrary one, until it is converted."""
    led = connection.attach()
    fresh = _live_results(led)
    stale = [each for each in options.registers if each in _RESULTS and each not in fresh]
    why_not = "not converted: the channel is dark"
    if stale:
        try:
            fresh.update(Meter(connection).measure(led, lambda: _convert(led, stale)))
        except Unmeasured as reason:
            why_not = f"not converted: {reason}"
    return _show_registers(led, options.registers, fresh, why_not, options)


def write(options: Namespace, connection: Connection) -> int:
    led = connection.attach()
    led.write_register(options.register, options.value)
    if led.watchdog:
        warn_of_watchdog()
    if led.address == STANDALONE and options.register != GLBCFG:
        tell(STANDALONE_NOTE)
    return _show_registers(led, [options.register], {}, "", options)


def _live_results(led: LT3966) -> dict[int, int]:
    """The codes that an automatic round keeps fresh, by register."""
    if led.read_register(ADCCFG) & AUTOMATIC != AUTOMATIC or led.adc.stalled:
        return {}
    disabled = [each.number for each in led.channels if not each.enabled]
    skipped = {_BY_NAME[f"{kind}{number}"] for number in disabled for kind in ("VFB", "ILED")}
    return {address: led.read_register(address) for address in _RESULTS if address not in skipped}


def _convert(led: LT3966, addresses: list[int]) -> dict[int, int]:
    codes = {address: led.adc.raw(REGISTERS[address].name) for address in addresses}
    return {address: code for address, code in codes.items() if code is not None}


def _show_registers(
    led: LT3966, addresses: Iterable[int], fresh: dict[int, int], why_not: str, options: Namespace
) -> int:
    """Only the `fresh` results are given in volts, and the others say `why_not`."""
    entries, rows = [], []
    for address in addresses:
        register = REGISTERS.get(address, _UNLISTED)
        value = fresh[address] if address in fresh else led.read_register(address)
        fields = register.fields(value)
        entry = {"register": address, "name": register.name, "value": value, "fields": fields}
        meaning = " ".join(f"{name}={bits}" for name, bits in fields.items())
        if register.volts_per_code:
            volts = round(value * register.volts_per_code, 5) if address in fresh else None
            entry["volts"] = volts
            meaning = why_not if volts is None else cell(volts, "V")
        entries.append(entry)
        rows.append((f"0x{address:02X}", register.name, f"0x{value:02X}", meaning))
    show(options.json, {"address": led.address, "registers": entries}, columns(rows))
    return _exit.FINE


def _register(text: str, must_be_writable: bool = False) -> int:
    if text.upper() in _BY_NAME:
        return _BY_NAME[text.upper()]
    if text[:1].isalpha() and len(text) > 2:
        raise ValueError(f"no register is named {text!r}; `lt3966 dump` lists them")
    address = values.byte(text)
    if text.isdecimal() and (as_hex := int(text, 16)) != address and as_hex in REGISTERS:
        meant = {each: REGISTERS.get(each, _UNLISTED) for each in (as_hex, address)}
        choices = [
            f"0x{each:02X} ({register.name})"
            for each, register in meant.items()
            if register.writable or not must_be_writable
        ]
        if choices:
            raise ValueError(f"{text!r} could be hex or decimal: write {' or '.join(choices)}")
    return address


def _writable_register(text: str) -> int:
    address = _register(text, must_be_writable=True)
    if not REGISTERS.get(address, _UNLISTED).writable:
        raise ValueError(
            f"0x{address:02X} cannot be written; those that can are 0x00, 0x10 to 0x14, "
            "0x20 to 0x24, 0x30 to 0x34, 0x40 to 0x44 and 0x50"
        )
    return address

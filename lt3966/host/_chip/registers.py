"""The register map, and the few other datasheet facts that several commands need."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

from lt3966 import OPEN, OVERCURRENT, OVERVOLTAGE, SHORT
from lt3966.multi import address_for

CHANNELS = (1, 2, 3, 4)
STRAPS = {
    address_for(adr2=adr2, adr1=adr1): (adr2, adr1)
    for adr2, adr1 in product(("gnd", "float", "vcc"), repeat=2)
}
STANDALONE = address_for(adr2="gnd", adr1="gnd")

GLBCFG = 0x00
WDTFLAG, WDTEN, ALL_OFF = 0x80, 0x40, 0x0F
STAT, CFG, DIMH, DIML, ADIM = range(5)  # offsets in a channel's bank
MASK_BITS, FAULT_BITS = 0xF0, 0x0F
INPH, LATOFF, BAM, DIMEN = 0x08, 0x04, 0x02, 0x01
LOW_DIM_BITS = 0x1F  # of DIMH
FULL_ADIM = 0xFF
ADCCFG = 0x50
AUTOMATIC = 0xC0  # RUN and AUTO
PART_ID = {0xFD: 0x03, 0xFE: 0x96, 0xFF: 0x60}

FAULTS = {
    "OPEN": int(OPEN),
    "SHORT": int(SHORT),
    "OVERCURRENT": int(OVERCURRENT),
    "OVERVOLTAGE": int(OVERVOLTAGE),
}
FULLY_ON = 0xFFFF  # as a duty_cycle
RESOLUTIONS = range(6, 14)
FULL_SENSE_VOLTS = 0.25
VOLTS_PER_CODE = 0.005
VIN_VOLTS_PER_CODE = 48 * VOLTS_PER_CODE
SENSE_VOLTS_PER_CODE = VOLTS_PER_CODE / 4


class Register(NamedTuple):
    name: str
    layout: str = ""  # its fields from bit 7 down; NAME/3 has three bits, and - is reserved
    writable: bool = False
    volts_per_code: float | None = None

    def fields(self, value: int) -> dict[str, int]:
        fields = {}
        shift = 8
        for field in self.layout.split():
            name, _, width = field.partition("/")
            bits = int(width or 1)
            shift -= bits
            if name != "-":
                fields[name] = value >> shift & (1 << bits) - 1
        return fields


def bank(channel: int) -> int:
    return channel << 4


def off_bit(channel: int) -> int:
    return 1 << (channel - 1)


def result_register(target: int) -> int:
    return 0x51 + target


def current_target(channel: int) -> int:
    """The ADC target of a channel's current. That of its FB pin is one lower."""
    return 3 + 2 * channel


def addresses(values: Iterable[int]) -> str:
    return ", ".join(f"0x{value:02X}" for value in values)


def fault_names(mask: int) -> list[str]:
    return [name for name, bit in FAULTS.items() if mask & bit]


def _register_map() -> dict[int, Register]:
    table = {
        GLBCFG: Register("GLBCFG", "WDTFLAG WDTEN MPHASE CLKOUT OFF4 OFF3 OFF2 OFF1", True),
        ADCCFG: Register("ADCCFG", "RUN AUTO CLKSEL/2 TGT/4", True),
        result_register(0): Register("VIN", volts_per_code=VIN_VOLTS_PER_CODE),
        result_register(2): Register("EXT1", volts_per_code=VOLTS_PER_CODE),
        result_register(3): Register("EXT2", volts_per_code=VOLTS_PER_CODE),
    }
    in_a_bank = {
        "STAT{}": "OC_EN SHORT_EN OPEN_EN OVFB_EN OC SHORT OPEN OVFB",
        "CFG{}": "-/4 INPH LATOFF BAM DIMEN",
        "DIM{}H": "SCL/3 DIM[4:0]/5",
        "DIM{}L": "DIM[12:5]/8",
        "ADIM{}": "ADIM/8",
    }
    for channel in CHANNELS:
        for offset, (name, layout) in enumerate(in_a_bank.items()):
            table[bank(channel) + offset] = Register(name.format(channel), layout, True)
        current = result_register(current_target(channel))
        table[current - 1] = Register(f"VFB{channel}", volts_per_code=VOLTS_PER_CODE)
        table[current] = Register(f"ILED{channel}", volts_per_code=SENSE_VOLTS_PER_CODE)
    for index, address in enumerate(PART_ID):
        table[address] = Register(f"ID{index}")
    return dict(sorted(table.items()))


REGISTERS = _register_map()

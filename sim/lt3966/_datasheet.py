"""The LT3966's registers and typical figures, and the values that its datasheet leaves out."""

# Table 1, as 7-bit addresses.
STANDALONE = 0x50
ADDRESSES = (STANDALONE, 0x51, 0x53, 0x54, 0x55, 0x57, 0x5C, 0x5D, 0x5F)
BROADCAST = 0x0C
FASTEST_SCL = 400_000

GLBCFG = 0x00
WDTFLAG, WDTEN, MPHASE = 0x80, 0x40, 0x20

# Channel n has its registers at 0x10 × n plus these offsets.
STAT, CFG, DIMH, DIML, ADIM = range(5)
OC, SHORT, OPEN, OVFB = 8, 4, 2, 1
INPH, LATOFF, BAM, DIMEN = 8, 4, 2, 1
CHANNEL_DEFAULTS = bytes((0x00, DIMEN, 0x00, 0x00, 0xFF))

ADCCFG = 0x50
RUN, AUTO = 0x80, 0x40
RESULTS = 0x51  # plus the target's number
VIN, EXT1, EXT2, VFB1 = 0, 2, 3, 4  # FB and current follow in turn for each channel
TARGETS = (VIN, EXT1, EXT2, 4, 5, 6, 7, 8, 9, 10, 11)
CONVERSION_CLOCKS = 20
ADC_STEP = 0.005
VIN_DIVISOR = 48
SENSE_GAIN = 4

ID0 = 0xFD
PART_ID = b"\x03\x96\x60"

# Volts.
SENSE_FULL_SCALE = 0.250
SENSE_OVERCURRENT = 0.370  # by the electrical table; STAT's description says 375 mV
SENSE_OPEN = 0.025  # by STAT's description; the table's typical C/10 threshold is 22 mV
FB_SHORT = 0.300
FB_OPEN = 1.150
FB_REGULATION = 1.200
FB_OVERVOLTAGE = 1.260
FB_HYSTERESIS = 0.025
OUTPUT_LIMIT = 62.0
CTRL_OFF = 0.1  # by the text; the table's typical is 103 mV
CTRL_ZERO = 0.2
CTRL_SPAN = 1.0
INTVCC = 3.0
UVLO_FALLING = 2.7
UVLO_RISING = 2.775
VIN_ABSOLUTE_MAXIMUM = 62.0
PIN_ABSOLUTE_MAXIMUM = 5.5

COOLDOWN_CYCLES = 7168
WATCHDOG_SECONDS = 0.1

SOFT_START_SECONDS = 0.001  # assumed
SOFT_START_SHARE = 0.5  # assumed: one step, at the mean of a linear ramp
WAKE_SECONDS = 0.001  # assumed: from EN or the supply rising to a working bus
UNLISTED_REGISTER = 0x00  # assumed: what an address outside the register table reads as
ALERT_RESPONSE_BIT_0 = 1  # assumed


def _register_names() -> "dict[int, str]":
    names = {GLBCFG: "GLBCFG", ADCCFG: "ADCCFG"}
    for target, name in ((VIN, "VIN"), (EXT1, "EXT1"), (EXT2, "EXT2")):
        names[RESULTS + target] = name
    for index in range(4):
        for offset, name in enumerate(("STAT{}", "CFG{}", "DIM{}H", "DIM{}L", "ADIM{}")):
            names[0x10 * (index + 1) + offset] = name.format(index + 1)
        names[RESULTS + VFB1 + 2 * index] = f"VFB{index + 1}"
        names[RESULTS + VFB1 + 2 * index + 1] = f"ILED{index + 1}"
    for index in range(len(PART_ID)):
        names[ID0 + index] = f"ID{index}"
    return names


def _remainder(byte: int) -> int:
    """What is left of byte × x⁸ after long division by x⁸ + x² + x + 1."""
    value = byte << 8
    for shift in range(7, -1, -1):
        if value & 0x100 << shift:
            value ^= 0x107 << shift
    return value


NAMES = _register_names()
CRC = bytes([_remainder(byte) for byte in range(256)])  # the next PEC is CRC[pec ^ byte]


def register_name(register: int) -> str:
    return NAMES.get(register) or f"register 0x{register:02X}"

"""The chip's registers, and how a duty is packed into them.

An image is a bytearray of all the settings, indexed by register. A channel is known by its bank,
which is the address of its first register, and a set of channels by a mask like the OFF bits.
An edit is a function of (image, where, value). It gives the channels that it has changed, with
OTHER_SETTINGS unless that was only their DIM. Doing it twice is the same as doing it once.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Edit = Callable[[bytearray, Any, int], int]

# By ADR2, then ADR1, each in the order ground, floating, INTVcc.
ADDRESSES = b"\x50\x51\x53\x54\x55\x57\x5c\x5d\x5f"
STANDALONE = const(0x50)

GLBCFG = const(0x00)
WDTFLAG = const(0x80)
WDTEN = const(0x40)
MPHASE = const(0x20)
CLKOUT = const(0x10)
CHANNELS = const(0x0F)  # OFF4 to OFF1

ADCCFG = const(0x50)
ADC_IDLE = const(0x02)  # converts nothing, but differs from the power-on value

# Offsets in a bank.
STAT = const(0)
CFG = const(1)
DIMH = const(2)  # despite the names: SCL and DIM[4:0] here,
DIML = const(3)  # and DIM[12:5] here
ADIM = const(4)
# No registers: an image also keeps what the user asked for, which DIM has too few bits to hold.
_DUTY_HIGH = const(5)
_DUTY_LOW = const(6)
BITS = const(7)  # the resolution, which a blank channel's SCL gets with its first duty

# STAT has the alert masks above the faults. In an image, a fault bit means "clear this one".
FAULTS = const(0x0F)

# CFG
INPH = const(0x08)
LATOFF = const(0x04)
BAM = const(0x02)
DIMEN = const(0x01)

# DIMH
SCL = const(0xE0)
FINE = const(0x1F)

_FULL_CURRENT = const(0xFF)
FULLY_ON = const(0xFFFF)

POWER_ON = b"\x00\x01\x00\x00\xff"  # by offset: dark, at full current. 0 is also GLBCFG and ADCCFG

BANKS = b"\x10\x20\x30\x40"
# The bank of the lowest channel in each mask. `mask &= mask - 1` then drops that channel.
FIRST_BANK = b"\x00\x10\x20\x10\x30\x10\x20\x10\x40\x10\x20\x10\x30\x10\x20\x10"
DARK_ORDER = b"\x13\x12\x11\x23\x22\x21\x33\x32\x31\x43\x42\x41"  # each DIML, DIMH, CFG
SETTINGS = (
    b"\x00\x10\x11\x12\x13\x14\x20\x21\x22\x23\x24\x30\x31\x32\x33\x34\x40\x41\x42\x43\x44\x50"
)

IMAGE_FORMAT = "81s"  # `pack_into` copies an image, and unlike a slice it allocates nothing

# Flags beside a mask of channels.
OTHER_SETTINGS = const(0x10)
CHECK = const(0x20)
DEINIT = const(0x40)


def mask_of(register: int) -> int:
    """The channel that a register belongs to, as a mask. GLBCFG and ADCCFG belong to none."""
    return (1 << (register >> 4)) >> 1 & CHANNELS


def is_stat(register: int) -> bool:
    return register & 0x0F == STAT and GLBCFG < register < ADCCFG


def setting_bits(register: int) -> int:
    """The bits that read back as they were written."""
    if register == GLBCFG:
        return 0xFF ^ WDTFLAG
    if is_stat(register):
        return 0xFF ^ FAULTS
    return 0x0F if register & 0x0F == CFG else 0xFF


def lights_blank_chip(register: int, value: int) -> bool:
    """Whether this write would light a channel that has just been reset."""
    offset = register & 0x0F
    if offset == CFG:
        return not value & DIMEN
    return bool(value & FINE) if offset == DIMH else offset == DIML and value > 0


def protected(image: bytearray) -> int:
    """The channels to which a reset would give more current: the limited and the disabled."""
    channels = image[GLBCFG] & CHANNELS
    for bank in BANKS:
        if image[bank + ADIM] != _FULL_CURRENT:
            channels |= mask_of(bank)
    return channels


def level(image: bytearray, bank: int) -> int:
    """A dimming generator's duty in 8192ths. The chip ignores the low 7 - SCL bits of DIM."""
    high = image[bank + DIMH]
    return (image[bank + DIML] << 5 | high & FINE) & -(128 >> (high >> 5))


def get_duty(image: bytearray, bank: int) -> int:
    return image[bank + _DUTY_HIGH] << 8 | image[bank + _DUTY_LOW]


def pack_duty(image: bytearray, bank: int, duty: int) -> int:
    """Store a duty of 0 to 65535."""
    changed = (1 << (bank >> 4)) >> 1  # mask_of(bank), without the cost of a call
    if duty == FULLY_ON:  # the generator stops one step short of that, so it has to be off
        changed = changed | OTHER_SETTINGS if image[bank + CFG] & DIMEN else 0
        image[bank + CFG] &= ~DIMEN
    else:
        scale = image[bank + BITS] - 6
        dim = (duty >> 3) & (-128 >> scale)  # left-aligned
        if not dim and duty:  # only 0 is dark
            dim = 128 >> scale
        if image[bank + DIMH] >> 5 != scale or not image[bank + CFG] & DIMEN:
            changed |= OTHER_SETTINGS
            image[bank + CFG] |= DIMEN
        elif image[bank + DIML] == dim >> 5 and image[bank + DIMH] & FINE == dim & FINE:
            changed = 0
        image[bank + DIMH] = scale << 5 | dim & FINE
        image[bank + DIML] = dim >> 5
    # In one line, so that no callback reads half of it.
    image[bank + _DUTY_HIGH], image[bank + _DUTY_LOW] = duty >> 8, duty & 0xFF
    return changed


def set_resolution(image: bytearray, bank: int, bits: int) -> int:
    """Change SCL, and keep the duty."""
    image[bank + BITS] = bits
    image[bank + DIMH] = (bits - 6) << 5 | image[bank + DIMH] & FINE
    pack_duty(image, bank, get_duty(image, bank))
    return mask_of(bank) | OTHER_SETTINGS


def set_bits(image: bytearray, field: int, value: int) -> int:
    """A field is `mask << 8 | register`."""
    register, mask = field & 0xFF, field >> 8
    image[register] = image[register] & ~mask | value & mask
    return (mask & CHANNELS if register == GLBCFG else mask_of(register)) | OTHER_SETTINGS


def make_dark(image: bytearray, channels: int, standalone: int) -> int:
    if channels & DEINIT:
        image[GLBCFG] &= ~WDTEN
    if standalone:  # its generators are off. That it obeys the OFF bits is assumed
        image[GLBCFG] |= channels & CHANNELS
    else:
        for bank in BANKS:
            if channels & mask_of(bank):
                pack_duty(image, bank, 0)
    return channels & CHANNELS | OTHER_SETTINGS


def dark_value(image: bytearray, register: int) -> int:
    """What `make_dark` would put in one of DARK_ORDER."""
    offset = register & 0x0F
    if offset == DIMH:
        return (image[register - DIMH + BITS] - 6) << 5
    return image[register] | DIMEN if offset == CFG else 0


def keep_limits(image: bytearray, other: bytearray, _: int) -> int:
    """Take another image's lower currents and its OFF bits."""
    image[GLBCFG] |= other[GLBCFG] & CHANNELS
    for bank in BANKS:
        image[bank + ADIM] = min(image[bank + ADIM], other[bank + ADIM])
    return CHANNELS | OTHER_SETTINGS


def ask_for_check(image: bytearray, where: int, value: int) -> int:
    """An edit that changes nothing, but has the chip checked when the others are sent."""
    return CHECK


def adopt_duty(image: bytearray, bank: int) -> None:
    """Take the duty and the resolution from the registers."""
    duty = level(image, bank) << 3 if image[bank + CFG] & DIMEN else FULLY_ON
    image[bank + _DUTY_HIGH] = duty >> 8
    image[bank + _DUTY_LOW] = duty & 0xFF
    if image[bank + DIMH] or image[bank + DIML]:  # otherwise nobody has chosen a resolution
        image[bank + BITS] = (image[bank + DIMH] >> 5) + 6

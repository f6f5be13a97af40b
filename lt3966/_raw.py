"""Writing a register as it is given."""

from struct import pack_into

from lt3966._channel import checked
from lt3966._layout import (
    BITS,
    CFG,
    CHANNELS,
    DIMEN,
    DIMH,
    DIML,
    FAULTS,
    IMAGE_FORMAT,
    OTHER_SETTINGS,
    SETTINGS,
    adopt_duty,
    get_duty,
    is_stat,
    mask_of,
    setting_bits,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from lt3966._cache import Cache


def write_register(cache: "Cache", register: int, value: int) -> None:
    register = checked("register", register, 0, 0xFF)
    value = checked("value", value, 0, 0xFF)
    if register not in list(SETTINGS):
        from lt3966._explain import read_only

        raise read_only(register)
    if CFG <= register & 0x0F <= DIML:
        image = bytearray(cache.wanted())
        set_raw(image, register, value)
        if not get_duty(image, register & 0xF0):
            cache.count_off(mask_of(register))
    cache.force(set_raw, register, value)


def set_raw(image: bytearray, register: int, value: int) -> int:
    """An edit that stores a value as it would be written to the chip. The duty follows it."""
    bank, offset = register & 0xF0, register & 0x0F
    copy = bytearray(image)  # so that an interruption leaves no half of it
    changed = copy[register] ^ value
    copy[register] = value ^ FAULTS if is_stat(register) else value & setting_bits(register)
    if offset == DIMH:
        copy[bank + BITS] = (value >> 5) + 6
    if changed & DIMEN if offset == CFG else changed and offset in (DIMH, DIML):
        adopt_duty(copy, bank)
    pack_into(IMAGE_FORMAT, image, 0, copy)
    return CHANNELS | OTHER_SETTINGS

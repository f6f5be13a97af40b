"""Register access by address."""

from micropython import const

from lt3966._channel import checked

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import LT3966
    from lt3966._cache import Cache

_GLBCFG = const(0x00)
_ADCCFG = const(0x50)
_LAST_RESULT = const(0x5C)
_STAT = const(0)
_CFG = const(1)
_DIMH = const(2)
_DIML = const(3)
_ADIM = const(4)
_KEEP_FAULTS = const(0x0F)
_DIMEN = const(0x01)


def read_register(cache: "Cache", register: int) -> int:
    register = checked("register", register, 0, 0xFF)
    if _ADCCFG < register <= _LAST_RESULT:  # results move, and a read can start a conversion
        return cache.link.read(register)
    return cache.link.read_confirmed(register)


def write_register(chip: "LT3966", register: int, value: int) -> None:
    register = checked("register", register, 0, 0xFF)
    value = checked("value", value, 0, 0xFF)
    number, offset = register >> 4, register & 0x0F
    in_channel = 1 <= number <= 4 and offset <= _ADIM
    if not in_channel and register not in (_GLBCFG, _ADCCFG):
        raise ValueError(
            f"register 0x{register:02X} cannot be written; those that can are 0x00, 0x10 to 0x14, "
            "0x20 to 0x24, 0x30 to 0x34, 0x40 to 0x44 and 0x50"
        )
    if register == _GLBCFG:
        value &= 0x7F  # WDTFLAG is the chip's to set
    elif offset == _CFG:
        value &= 0x0F  # the rest is reserved
    cache = chip._cache
    cache.commit()  # whatever an error left undone comes first
    changed = cache.want[register] ^ value
    cache.want[register] = value
    if offset == _DIMH:
        cache.scales[number] = value >> 5
    moves_duty = changed & _DIMEN if offset == _CFG else changed and offset in (_DIMH, _DIML)
    if moves_duty:
        chip.channels[number - 1]._adopt()
    if register == _ADCCFG and "_adc" in chip._parts:
        chip.adc._adopt()
    if cache.depth:
        return
    if in_channel and offset == _STAT:
        cache.want[register] |= _KEEP_FAULTS  # a clear is never repeated
    cache.link.in_doubt = True
    if changed:
        cache.put(register, value)
        cache.sync_tries = 0  # raw means this frame and no other
        if moves_duty:
            cache.falling = 1 << number  # it may be
        cache.send()
    else:
        cache.link.write(register, value, True)
        cache.by_age.remove(register)
        cache.by_age.append(register)
    if in_channel and offset == _STAT:
        cache.held[register] |= _KEEP_FAULTS
    cache.link.in_doubt = False

"""The basic LT3966 driver, for small boards. Copy it alone, as lt3966.py or lt3966.mpy."""

# Whatever it has means the same in the full driver, which has the docstrings: a board that
# compiles this file would have to hold them.
#
# A change goes into `_want`, and `_held` is what the chip was last known to hold. `_step()` sends
# a plain change of duty. All else, and any trouble, is for `_settle()`.
#
# A reset may come at any moment, and leaves the chip dark, enabled and at full current. So a
# write that could light a channel is followed by a guard: its limit and OFF bit, written again.

import time

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

__version__ = "0.1.0"

OVERVOLTAGE = const(1)
OPEN = const(2)
SHORT = const(4)
OVERCURRENT = const(8)

_GLBCFG = const(0x00)
_WDTEN = const(0x40)
_OFF_BITS = const(0x0F)
# Each channel has a bank of these five, at 0x10, 0x20, 0x30 or 0x40.
_STAT = const(0)  # alert masks above the faults. Writing 0 to a fault bit clears it
_CFG = const(1)
_DIMH = const(2)  # despite the names: SCL and DIM[4:0] here,
_DIML = const(3)  # and DIM[12:5] here
_ADIM = const(4)
_FAULTS = const(0x0F)
_LATOFF = const(0x04)
_DIMEN = const(0x01)
_FULL_CURRENT = const(0xFF)
_ADCCFG = const(0x50)  # followed by a result for each of 12 targets
_RUN = const(0x80)
_PART_ID = const(0xFD)
_ALERT_RESPONSE = const(0x0C)

_TRIES = const(4)
_EINVAL = const(22)

# Lists are bytes, which take the least heap.
_ADDRESSES = const(b"\x51\x53\x54\x55\x57\x5c\x5d\x5f")
_BANKS = const(b"\x10\x20\x30\x40")
_SETTINGS = const(
    b"\x00\x10\x11\x12\x13\x14\x20\x21\x22\x23\x24\x30\x31\x32\x33\x34\x40\x41\x42\x43\x44\x50"
)

_crc = bytearray(range(256))  # of each byte alone, by x^8 + x^2 + x + 1
for index in range(256):
    for _ in range(8):
        _crc[index] = (_crc[index] << 1) ^ (0x107 if _crc[index] & 0x80 else 0)


class LT3966Error(OSError):
    pass


def _checked(name: str, value: "Any", low: float, high: float, kind: type = int) -> "Any":
    given = type(value)
    if given is not int and given is not kind:
        raise TypeError("{} must be of {}, not {!r}".format(name, kind, value))
    if not low <= value <= high:
        raise ValueError("{} must be {} to {}, not {}".format(name, low, high, value))
    return value


def _setting_bits(register: int) -> int:
    # Those that read back as they were written: not WDTFLAG, nor the faults.
    if register == _GLBCFG:
        return 0x7F
    if register == _ADCCFG or register & 7 > _CFG:
        return 0xFF
    return 0x0F if register & 7 == _CFG else 0xF0


class LT3966:
    # Only the full driver has these. Setting one must not pass in silence.
    clock_output = multiphase = retries = stay_dark = property()

    def __init__(
        self, i2c: "Any", address: int = 0x5F, *, clock: "Any" = None, sense_ohms: "Any" = None
    ) -> None:
        # Not a TCA9548A channel, which would wait for its lock without end.
        if not hasattr(i2c, "readfrom_into") or hasattr(i2c, "tca"):
            raise TypeError("i2c must be a machine.I2C or busio.I2C")
        if _checked("address", address, 0, 0xFF) not in list(_ADDRESSES):
            raise ValueError("address must be 0x51, 53, 54, 55, 57, 5C, 5D or 5F")
        scale = 7
        if clock is not None:
            _checked("clock", clock, 300_000, 4_000_000, float)
            while clock < 200 * (64 << scale):  # the finest that dims at 200 Hz
                scale -= 1
        if not isinstance(sense_ohms, (list, tuple)) or len(sense_ohms) != 4:
            sense_ohms = [sense_ohms] * 4
        self.i2c = i2c
        self.address = address
        self.clock = clock
        # Seconds: the longest cycle, a tenth for a slow oscillator, and 2 ms for a short sleep.
        self._cycle = 8192 * 1.1 / (clock or 300_000) + 0.002
        self._want = bytearray(_ADCCFG + 1)
        self._held = bytearray(_ADCCFG + 1)
        self._in_doubt = self._restored = self._locked = self._always_stop = False
        self._busio = hasattr(i2c, "try_lock")
        self._address_crc = _crc[address << 1]
        self._frame = bytearray(3)
        self._pointer = bytearray(1)
        self._reply = bytearray(2)
        self.adc = _ADC(self)
        self.channels: tuple[Channel, ...] = ()
        for index in range(4):
            self.channels += (Channel(self, index + 1, scale, sense_ohms[index]),)
        if not self._busio:
            try:
                i2c.writeto(address, self._pointer, False)
            except (OSError, ValueError) as error:  # how some ports refuse `stop=False`
                self._always_stop = type(error) is ValueError or _EINVAL in error.args
        # By reads alone: an EEPROM at this address would store a write.
        for index in range(3):
            if self._confirm(_PART_ID + index, 0xFF, 2) != b"\x03\x96\x60"[index]:
                raise self._error("wrong part ID")
        for register in _SETTINGS:
            self._want[register] = self._reload(register)
        for channel in self.channels:
            channel._follow()

    @property
    def watchdog(self) -> bool:
        return bool(self._want[_GLBCFG] & _WDTEN)

    @watchdog.setter
    def watchdog(self, value: bool) -> None:
        self._change(_GLBCFG, _WDTEN, _WDTEN * _checked("watchdog", value, False, True, bool))

    def service(self) -> bool:
        # Feeds the watchdog. True if settings had to be restored since the last call.
        if self._want != self._held:  # an error has left a change undone
            self._restored = True
        self._settle()
        restored = self._restored
        self._restored = False
        return restored

    def alert_response(self) -> "int | None":
        # The address of one device that pulls ALERT. A retry would use up the next one's turn.
        reply = bytearray(1)
        try:
            self._transfer(_ALERT_RESPONSE, None, reply)
        except OSError:
            self._read(_GLBCFG)  # raises, if the silence came of a stuck bus
            return None
        return reply[0] >> 1

    def read_register(self, register: int) -> int:
        if _ADCCFG < _checked("register", register, 0, 0xFF) <= _ADCCFG + 12:
            return self._read(register)  # results move, and a read can start a conversion
        return self._confirm(register, 0xFF, 1)

    def write_register(self, register: int, value: int) -> None:
        _checked("value", value, 0, 0xFF)
        if _checked("register", register, 0, 0xFF) not in list(_SETTINGS):
            raise ValueError("register is read-only")
        self._settle()
        self._want[register] = value & _setting_bits(register)
        if _CFG <= register & 7 <= _DIML:
            channel = self.channels[(register >> 4) - 1]
            if register & 7 == _DIMH:
                channel._scale = value >> 5
            channel._follow()
        self._put(register, value)

    def deinit(self) -> None:
        # Goes dark and reads that back, and only then switches the watchdog off.
        for channel in self.channels:  # all four first, in case of an error
            channel._want_duty(0)
        for channel in self.channels:
            channel.deinit()
        self.watchdog = False

    def __enter__(self) -> "LT3966":
        return self

    def __exit__(self, kind: object, value: object, traceback: object) -> None:
        self.deinit()

    # From `_held` to `_want`.

    def _step(self, bank: int) -> bool:
        # One try for each frame. False, with nothing sent, if there is more to do than a duty.
        held = self._held
        stop = held[bank + _ADIM] == _FULL_CURRENT  # otherwise the guard brings the STOP
        if (
            self._in_doubt
            or not (stop or self._holds(bank + _ADIM))
            or (held[_GLBCFG] & _WDTEN and not self._holds(_GLBCFG))
            or held[_GLBCFG] & (1 << ((bank >> 4) - 1))  # disabled
        ):
            return False
        # Halfway, DIM has the smaller DIML. `first ^ 1` is the other of the two registers.
        first = bank + (_DIMH if self._want[bank + _DIML] > held[bank + _DIML] else _DIML)
        if self._want[first] != held[first]:
            self._write(first, self._want[first], False)
        self._write(first ^ 1, self._want[first ^ 1], stop)
        if self._want != held:  # it goes fully on, or leaves that
            self._write(bank + _CFG, self._want[bank + _CFG], stop)
        if not stop:
            self._write(bank + _ADIM, held[bank + _ADIM], True)
        return True

    def _change(self, register: int, mask: int, value: int) -> None:
        self._want[register] = (self._want[register] & ~mask) | value
        self._settle()

    def _settle(self) -> None:
        # Reads the chip, and sends all that differs: first what dims, then what brightens.
        self._in_doubt = True
        self._look()
        want = self._want
        held = self._held
        self._update(_GLBCFG, want[_GLBCFG] | (held[_GLBCFG] & _OFF_BITS))
        for bank in _BANKS:
            self._update(bank + _ADIM, min(want[bank + _ADIM], held[bank + _ADIM]))
        for bank in _BANKS:
            self._update(bank + _DIML, min(want[bank + _DIML], held[bank + _DIML]))
            self._update(bank + _DIMH, want[bank + _DIMH])
            self._update(bank + _DIML, want[bank + _DIML])
            self._update(bank + _CFG, want[bank + _CFG])
            if want[bank + _STAT] != held[bank + _STAT]:
                self._put_status(bank, 0)
        self._update(_ADCCFG, want[_ADCCFG])
        for register in b"\x14\x24\x34\x44\x00":  # each ADIM, and then the OFF bits
            if want[register] != held[register]:
                time.sleep(self._cycle)  # more current acts at once, a lower duty after its cycle
                self._put(register, want[register])
        self._in_doubt = False

    def _look(self) -> bool:
        # Makes `_held` true. True if the chip has lost a setting.
        lost = False
        for register in _SETTINGS:
            before = self._held[register]
            if not self._holds(register):
                now = self._reload(register)
                if now != before and now != self._want[register]:
                    lost = self._restored = True
        return lost

    def _update(self, register: int, value: int) -> None:
        if value != self._held[register]:
            self._put(register, value)

    def _put_status(self, bank: int, clear: int) -> None:
        # Clearing a fault or its mask can end a latch-off, so a lower duty has to load first.
        if self._held[bank + _CFG] & _LATOFF:
            time.sleep(self._cycle)
        self._put(bank + _STAT, self._want[bank + _STAT] | (clear ^ _FAULTS))

    def _put(self, register: int, value: int) -> None:
        # One write, with its guards. It is read back, because some ports hide a NACK.
        # What lights a chip that was just reset is any bit of DIM, or the lack of DIMEN.
        lights = value & b"\x00\x00\x1f\xff\x00"[register & 7]
        if register & 7 == _CFG:
            lights = ~value & _DIMEN
        for _ in range(_TRIES):
            try:
                if lights:  # also before, for a bus that stops after every frame
                    self._guard(register)
                self._write(register, value, not lights)
                if lights:
                    self._guard(register)
            except OSError:
                continue
            if self._reload(register) == value & _setting_bits(register):
                return
        self._reload(register)  # frees the bus, or raises the cause
        raise self._error("a write was lost")

    def _guard(self, register: int) -> None:
        register = (register & 0xF0) | _ADIM
        self._write(register, self._held[register], False)
        self._write(_GLBCFG, self._held[_GLBCFG], True)

    # Reading. The PEC covers a value, but not the pointer that says which register it is from.

    def _holds(self, register: int) -> bool:
        return self._read(register) & _setting_bits(register) == self._held[register]

    def _reload(self, register: int) -> int:
        value = self._held[register] = self._confirm(register, _setting_bits(register), 2)
        return value

    def _confirm(self, register: int, mask: int, repeats: int) -> int:
        # A value counts when it repeats one or both of the two reads before it.
        before = last = -1
        for _ in range(3 * _TRIES):
            value = self._read(register) & mask
            if (value == last) + (value == before) >= repeats:
                return value
            before = last
            last = value
        raise self._error("noise")

    # Frames.

    def _read(self, register: int) -> int:
        self._pointer[0] = register
        reply = self._reply
        cause: object = "wrong PEC"
        for _ in range(_TRIES):
            try:
                self._transfer(self.address, self._pointer, reply)
                # Unlike SMBus, a read's PEC starts afresh at its own address.
                if _crc[_crc[self.address << 1 | 1] ^ reply[0]] == reply[1]:
                    return reply[0]
            except OSError as error:
                cause = error
        raise self._error(cause)

    def _write(self, register: int, value: int, stop: bool) -> None:
        # One try, which takes effect at the next STOP.
        frame = self._frame
        frame[0] = register
        frame[1] = value
        frame[2] = _crc[_crc[self._address_crc ^ register] ^ value]
        if self._busio:
            self._transfer(self.address, frame, None)
        elif self.i2c.writeto(self.address, frame, stop or self._always_stop) != 3:
            raise OSError("NACK")  # some ports report it only by counting short
        self._held[register] = value

    def _transfer(self, address: int, data: "Any", reply: "Any") -> None:
        # A write and a read, either of which may be None. Each ends with a STOP.
        i2c = self.i2c
        if self._busio:
            self._locked |= i2c.try_lock()  # Ctrl-C may have left it with us
            if not self._locked:
                raise OSError("the bus is locked")
        try:
            if data and i2c.writeto(address, data) == 0:
                raise OSError("NACK")
            if reply:
                i2c.readfrom_into(address, reply)
        finally:
            if self._locked:
                i2c.unlock()
                self._locked = False

    def _error(self, cause: object) -> LT3966Error:
        return LT3966Error("cannot use an LT3966 at 0x{:02X}: {}".format(self.address, cause))


class Channel:
    bam = in_phase = latch_off = resolution = property()

    def __init__(self, chip: LT3966, number: int, scale: int, sense_ohms: "Any") -> None:
        if sense_ohms is not None:
            _checked("sense_ohms", sense_ohms, 1e-6, 1e12, float)
        self.number = number
        self.off_count = self._duty = 0
        self._chip = chip
        self._want = chip._want
        self._bank = number << 4
        self._scale = scale  # SCL, which a blank channel gets with its first duty
        self._sense_ohms = sense_ohms

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, value: int) -> None:
        if type(value) is not int or value >> 16:
            _checked("duty_cycle", value, 0, 0xFFFF)
        if self._want != self._chip._held:  # an earlier change was cut short
            self._chip._in_doubt = True
        self._want_duty(value)
        try:
            if self._chip._step(self._bank):
                return
        except OSError:
            pass
        self._chip._settle()

    @property
    def minimum_duty_cycle(self) -> int:
        return 1024 >> self._scale

    @property
    def analog(self) -> int:
        return self._want[self._bank + _ADIM]

    @analog.setter
    def analog(self, value: int) -> None:
        self._chip._change(self._bank + _ADIM, 0xFF, _checked("analog", value, 0, 255))

    @property
    def current(self) -> float:
        return (self.analog + 1) * self._amperes_per_code()

    @current.setter
    def current(self, value: float) -> None:
        step = self._amperes_per_code()
        _checked("current", value, 0.5 * step, 256.5 * step, float)
        self.analog = min(int(value / step - 0.5), 255)  # the nearest code

    @property
    def enabled(self) -> bool:
        return not self._want[_GLBCFG] & (1 << (self.number - 1))

    @enabled.setter
    def enabled(self, value: bool) -> None:
        mask = 1 << (self.number - 1)
        _checked("enabled", value, False, True, bool)
        self._chip._change(_GLBCFG, mask, 0 if value else mask)

    @property
    def alert_mask(self) -> int:
        return self._want[self._bank + _STAT] >> 4

    @alert_mask.setter
    def alert_mask(self, value: int) -> None:
        self._chip._change(self._bank + _STAT, 0xFF, _checked("alert_mask", value, 0, _FAULTS) << 4)

    @property
    def faults(self) -> int:
        return self._chip._confirm(self._bank + _STAT, _FAULTS, 1)

    def clear_faults(self, faults: int = _FAULTS) -> None:
        _checked("faults", faults, 0, _FAULTS)
        self._chip._settle()
        self._chip._put_status(self._bank, faults)

    def deinit(self) -> None:
        # Goes dark and reads that back, whatever the chip was thought to hold.
        self._chip._in_doubt = True
        self._want_duty(0)
        for register in range(self._bank + _DIML, self._bank + _STAT, -1):
            self._chip._put(register, self._want[register])

    def _want_duty(self, duty: int) -> None:
        want = self._want
        bank = self._bank
        self._duty = duty
        if duty == 0xFFFF:  # the generator stops one step short of that, so it has to be off
            want[bank + _CFG] &= ~_DIMEN
            return
        step = 1024 >> self._scale
        if duty:
            duty = (duty & -step) or step  # whole steps, and only 0 is dark
        else:
            self.off_count = (self.off_count + 1) & 0x1FFFFFFF  # stays a small int
        want[bank + _DIMH] = (self._scale << 5) | ((duty >> 3) & 0x1F)
        want[bank + _DIML] = duty >> 8
        want[bank + _CFG] |= _DIMEN

    def _follow(self) -> None:
        # Takes the duty and the scale from the registers.
        high = self._want[self._bank + _DIMH]
        low = self._want[self._bank + _DIML]
        if high or low:  # otherwise nobody has chosen a scale
            self._scale = high >> 5
        self._duty = (low << 8 | (high & 0x1F) << 3) & -self.minimum_duty_cycle
        if not self._want[self._bank + _CFG] & _DIMEN:
            self._duty = 0xFFFF
        self.off_count += not self._duty

    def _amperes_per_code(self) -> float:
        if self._sense_ohms is None:
            raise ValueError("this needs LT3966(..., sense_ohms=...)")
        return float(0.25 / 256 / self._sense_ohms)


class _ADC:
    automatic = property()

    def __init__(self, chip: LT3966) -> None:
        self._chip = chip

    def raw(self, name: str) -> "int | None":
        # By target number. Target 1 is not valid.
        inputs = "VIN,,EXT1,EXT2,VFB1,ILED1,VFB2,ILED2,VFB3,ILED3,VFB4,ILED4".split(",")
        if not name or name not in inputs:
            raise ValueError("the ADC has no input {!r}".format(name))
        target = config = inputs.index(name)
        chip = self._chip
        if chip._want != chip._held:
            chip._settle()
        wait = 0.002  # there is no "done" flag
        if target >= 4:  # sampled only during a pulse, and a new duty has to load first
            channel = chip.channels[target // 2 - 2]
            if not (channel.enabled and channel.duty_cycle):
                return None
            wait = chip._cycle
        while (chip.clock or 4_000_000) > 1_000_000 << (config >> 4):
            config += 0x10  # CLKSEL, until an ADC clock lasts a microsecond
        for run, seconds in ((0, wait), (_RUN, wait), (0, 0)):
            chip._want[_ADCCFG] = config | run
            chip._put(_ADCCFG, config | run)
            time.sleep(seconds)
        code = chip._confirm(_ADCCFG + 1 + target, 0xFF, 1)
        if chip._look():
            raise chip._error("it was reset; call service()")
        return code

"""What the chip should hold, what it does hold, and a safe way from the one to the other."""

import sys

from micropython import const

from lt3966._link import load

if sys.implementation.name == "micropython":  # spares the RAM of a module
    from time import sleep_us, ticks_ms  # type: ignore[attr-defined]
else:
    from lt3966._time import sleep_us, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from lt3966._link import Link

_GLBCFG = const(0x00)
_WDTFLAG = const(0x80)
_WDTEN = const(0x40)
_OFF_BITS = const(0x0F)
_ADCCFG = const(0x50)

# Offsets in a channel's bank.
_STAT = const(0)
_CFG = const(1)
_DIMH = const(2)  # despite the names: SCL and DIM[4:0] here,
_DIML = const(3)  # and DIM[12:5] here
_ADIM = const(4)

_KEEP_FAULTS = const(0x0F)  # writing 0 clears a latched fault; that 1 has no effect is assumed
_INPH = const(0x08)
_LATOFF = const(0x04)
_DIMEN = const(0x01)
_SCL = const(0xE0)
_FINE = const(0x1F)

_MOST_FRAMES = const(31)  # GLBCFG twice, seven for each channel, ADCCFG
_TICKS_MASK = const(0x1FFFFFFF)  # the shortest period that any platform's ticks have

BANKS = b"\x10\x20\x30\x40"


def dim_level(registers: bytearray, bank: int) -> int:
    """A dimming generator's duty in 8192ths. The chip ignores the low 7 - SCL bits of DIM."""
    high = registers[bank + _DIMH]
    return (registers[bank + _DIML] << 5 | high & _FINE) & -(128 >> (high >> 5))


class Cache:
    """`want` and `held` are indexed by register, and the short lists by channel number.

    In both, a STAT register has its fault bits at 1, except for those that are to be cleared.
    """

    def __init__(self, link: "Link", cycle_us: int, part: "Callable[[str], Any]") -> None:
        self.link = link
        self.cycle_us = cycle_us  # the longest that a dimming cycle can last
        self._part = part  # loads an optional part of the driver
        self.depth = 0  # of nested batches
        self.queue = bytearray(3 * _MOST_FRAMES)  # register, new value, old value
        self.queued = 0
        self.falling = 0  # a bit for each channel whose duty the queue lowers
        self.fell_at = [ticks_ms() - 1000] * 5
        self.sync_tries = 0
        self.duties = [0] * 5  # as the user set them; the registers have fewer bits
        self.scales = bytearray(5)  # SCL, which a blank channel gets with its first duty
        self.by_age = [_GLBCFG, _ADCCFG]  # the register written longest ago comes first
        for bank in BANKS:
            self.by_age = self.by_age + list(range(bank, bank + _ADIM + 1))
        self.held = self.read_all()
        self.flagged = self.held[_GLBCFG] & _WDTFLAG  # from a watchdog reset that is old news
        self.held[_GLBCFG] &= ~_WDTFLAG
        self.want = bytearray(self.held)

    def read_all(self) -> bytearray:
        found = bytearray(_ADCCFG + 1)
        for register in self.by_age:
            found[register] = self.link.read_confirmed(register)
        for bank in BANKS:
            found[bank + _STAT] |= _KEEP_FAULTS
        return found

    def change(self, register: int, mask: int, value: int) -> None:
        self.want[register] = self.want[register] & ~mask | value & mask
        self.commit()

    def step(self, dimh: int, level: int, falling: bool) -> None:
        """The short way to a new DIM, if nothing else differs. `dimh` is the register's address."""
        link = self.link
        want = self.want
        link.in_doubt = True
        want[dimh] = want[dimh] & _SCL | level & _FINE
        if level >> 5 != want[dimh + 1]:
            want[dimh + 1] = level >> 5
            if falling:  # so that halfway has the smaller coarse part
                self.put(dimh + 1, level >> 5)
            self.put(dimh, want[dimh])
            self.put(dimh + 1, level >> 5)
            self.send()
        elif want[dimh] != self.held[dimh]:
            self.held[dimh] = want[dimh]
            link.write(dimh, want[dimh], True)
            if self.by_age[-1] != dimh:
                self.by_age.remove(dimh)
                self.by_age.append(dimh)
        if falling:
            self.fell_at[dimh >> 4] = ticks_ms()
        link.in_doubt = False

    def commit(self) -> None:
        """Send what differs, unless a batch is open."""
        if self.depth:
            return
        try:
            if self.link.in_doubt:
                self._part("_recovery").reload()
            self.link.in_doubt = True  # and so it stays if anything interrupts this
            self._put_changes()
            self.send()
        finally:  # a clear is never repeated: by then it could erase a newer fault
            for bank in BANKS:
                self.want[bank + _STAT] |= _KEEP_FAULTS
                self.held[bank + _STAT] |= _KEEP_FAULTS
        if self.sync_tries:
            self.sync_tries -= 1  # so that a bus which cannot broadcast does not block all else
            load("multi").sync(self.link.port, retries=self.link.retries)
            self.sync_tries = 0
        self.link.in_doubt = False

    def _put_changes(self) -> None:
        """First all that dims, then all that brightens: many buses stop after every frame."""
        want = self.want
        held = self.held
        if self.flagged and want[_GLBCFG] & _WDTEN:
            # So that the flag can tell of the next reset. That WDTEN = 0 clears it is assumed.
            self.link.write(_GLBCFG, held[_GLBCFG] & ~_WDTEN, True)
            held[_GLBCFG] &= ~_WDTEN
            self.flagged = 0
        self.put(_GLBCFG, want[_GLBCFG] | held[_GLBCFG] & _OFF_BITS)
        for bank in BANKS:
            if want[bank + _ADIM] < held[bank + _ADIM]:
                self.put(bank + _ADIM, want[bank + _ADIM])
            if want[bank + _CFG] & _DIMEN:
                if not held[bank + _CFG] & _DIMEN:  # leaving fully on, which loads DIM at once
                    self._put_duty(bank)
                    self.put(bank + _CFG, want[bank + _CFG])
                elif dim_level(want, bank) < dim_level(held, bank):
                    self.falling |= 1 << (bank >> 4)
                    self._put_duty(bank)
        for bank in BANKS:
            if held[bank + _CFG] & _LATOFF:  # clearing it, or a fault, may bring the light back
                if ~want[bank + _STAT] & _KEEP_FAULTS or ~want[bank + _CFG] & _LATOFF:
                    self._await_duty(bank >> 4)
            self.put(bank + _STAT, want[bank + _STAT])
            self.put(bank + _CFG, want[bank + _CFG])
            self._put_duty(bank)
        for bank in BANKS:
            switching_on = (held[_GLBCFG] & ~want[_GLBCFG]) << 1 >> (bank >> 4) & 1
            if switching_on or want[bank + _ADIM] > held[bank + _ADIM]:
                self._await_duty(bank >> 4)
                self.put(bank + _ADIM, want[bank + _ADIM])
        self.put(_GLBCFG, want[_GLBCFG])
        self.put(_ADCCFG, want[_ADCCFG])

    def _put_duty(self, bank: int) -> None:
        want = self.want
        held = self.held
        high = bank + _DIMH
        low = bank + _DIML
        if want[low] != held[low]:
            # Halfway, DIM has the smaller of the two coarse parts, at the finer resolution.
            # That is no brighter than either end, and less than one coarse step below both.
            old = dim_level(held, bank)
            scale = max(want[high], held[high]) & _SCL
            if scale > held[high]:
                self.put(low, old >> 5)  # bits that were ignored are about to count
            self.put(high, scale | (old if want[low] < held[low] else want[high]) & _FINE)
            self.put(low, want[low])
        self.put(high, want[high])

    def _await_duty(self, number: int) -> None:
        """More current acts at once, but a lower duty only when the dimming cycle ends."""
        if self.falling >> number & 1:
            self.send()
        # The wait ends one cycle (at most 32 ms) after a frame, so the watchdog stays fed.
        elapsed_ms = (ticks_ms() - self.fell_at[number]) & _TICKS_MASK
        if elapsed_ms <= self.cycle_us // 1000 + 1:
            sleep_us(self.cycle_us - max(elapsed_ms - 1, 0) * 1000)

    def put(self, register: int, value: int) -> None:
        """Queue a frame, if it changes anything."""
        old = self.held[register]
        if value != old:
            if register & 0x0F == _CFG and (value ^ old) & _INPH:
                self.sync_tries = 2  # INPH means nothing until the counters restart
            at = self.queued
            queue = self.queue
            queue[at] = register
            queue[at + 1] = value
            queue[at + 2] = old
            self.queued = at + 3
            self.held[register] = value

    def send(self) -> None:
        """Send the queue under one STOP, where the bus can."""
        queue = self.queue
        try:
            for at in range(0, self.queued, 3):
                register = queue[at]
                self.link.write(register, queue[at + 1], at + 3 == self.queued)
                self.by_age.remove(register)
                self.by_age.append(register)
        except BaseException:
            self.link.release()
            raise
        self.queued = 0
        if self.falling:
            for number in range(1, 5):
                if self.falling >> number & 1:
                    self.fell_at[number] = ticks_ms()
            self.falling = 0

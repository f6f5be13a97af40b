"""A safe order of writes, from what the chip holds to what it should hold.

Many buses STOP after every frame, so each frame has to be safe alone. And the chip may be reset at
any moment, which leaves it dark, enabled and at full current. So a transfer that could light a
limited or disabled channel ends with a guard: that channel's protection, written again. A reset
drops the frames before it, so whatever part of the transfer survives includes the guard.
"""

from struct import pack_into

from micropython import const

from lt3966._layout import (
    ADCCFG,
    ADIM,
    CFG,
    CHANNELS,
    DIMEN,
    DIMH,
    DIML,
    FAULTS,
    FINE,
    FIRST_BANK,
    GLBCFG,
    IMAGE_FORMAT,
    INPH,
    LATOFF,
    SCL,
    STAT,
    is_stat,
    level,
    lights_blank_chip,
    mask_of,
    protected,
    setting_bits,
)
from lt3966._platform import TICKS_MASK, sleep_us, ticks_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from lt3966._link import Link

_NONE = const(-1)


class Writer:
    """It only reads `want` and `held`. Sets of channels are masks."""

    def __init__(self, link: "Link", want: bytearray, held: bytearray, cycle_us: int) -> None:
        self._link = link
        self._want = want
        self._held = held
        self._now = bytearray(held)  # with the frames so far
        self._cycle_us = cycle_us  # the longest that a dimming cycle can last
        self._fell_at = [ticks_ms() - 1000] * 5  # by channel number: when its duty was lowered
        self._sync_due = False
        self._begin(0)
        # Binding a method allocates, and looking one up is slow.
        self._before_retry = self._guard_retry
        self._write_once = link.write_once

    def send(self, channels: int, glbcfg: int) -> bool:
        """Send all that differs: first what dims, then what brightens. True if anything did."""
        self._begin(channels)
        self._put(GLBCFG, glbcfg | self._now[GLBCFG] & CHANNELS)  # switches off
        self._each(channels, Writer._lower_current)
        self._each(self._unverified, Writer._await_limit)
        self._each(channels, Writer._lower_duty)
        self._each(channels, Writer._raise_duty)
        self._each(channels, Writer._raise_current)
        self._put(GLBCFG, glbcfg)  # switches on
        self._put(ADCCFG, self._want[ADCCFG])
        self._stop()
        if self._sync_due:
            self._link.sync()
            self._sync_due = False
        return self._sent

    def try_duty(self, bank: int, stop: bool) -> None:
        """The short way, for a channel in which DIM differs and nothing else does.

        Halfway, DIM has the smaller coarse part. Each frame gets one try.
        """
        fine = bank + DIMH
        coarse = bank + DIML
        rise = self._want[coarse] - self._held[coarse]
        if not rise:
            rise = self._want[fine] - self._held[fine]
            if rise:  # a batch may have undone its change
                self._write_once(fine, self._want[fine], stop)
        elif self._want[fine] == self._held[fine]:
            self._write_once(coarse, self._want[coarse], stop)
        elif rise > 0:
            self._write_once(fine, self._want[fine], False)
            self._write_once(coarse, self._want[coarse], stop)
        else:
            self._write_once(coarse, self._want[coarse], False)
            self._write_once(fine, self._want[fine], stop)
        if rise < 0:
            self._fell_at[bank >> 4] = ticks_ms()

    def try_limited_duty(self, bank: int) -> bool:
        """Look, move and guard. False, with nothing sent, if the limit is gone."""
        limit = self._held[bank + ADIM]
        if self._link.read_once(bank + ADIM) != limit:  # the guard would hide that reset
            return False
        self.try_duty(bank, False)
        self._write_once(bank + ADIM, limit, True)
        if self._want[bank + DIML] <= self._held[bank + DIML]:
            self._fell_at[bank >> 4] = ticks_ms()  # it may have fallen, as of this STOP
        return True

    def try_duties(self, channels: int, limited: int) -> bool:
        """The same for several channels, of which any may be limited."""
        if limited and not self._limits_stand(limited):
            return False
        falling = self._falling(channels)
        if falling == _NONE:
            return False
        while channels:  # those that fall go first, so that a crossfade never overshoots
            turn = channels & falling or channels
            channels ^= turn & -turn  # drops the lowest
            self.try_duty(FIRST_BANK[turn], not (channels or limited))
        if limited:
            self._try_guard(limited)
        if falling:
            self.restart_waits(falling)  # a lower duty counts from the STOP
        return True

    def send_raw(self, register: int) -> None:
        """Send one register, whether or not it differs."""
        self._begin(mask_of(register))
        self._queue(register, self._want[register])
        self._lowered = mask_of(register)  # it may be
        self._stop()

    def restart_waits(self, channels: int) -> None:
        """These channels' duties may have been lowered just now."""
        while channels:
            self._fell_at[FIRST_BANK[channels] >> 4] = ticks_ms()
            channels &= channels - 1

    def _limits_stand(self, limited: int) -> bool:
        while limited:
            register = FIRST_BANK[limited] + ADIM
            if self._link.read_once(register) != self._held[register]:
                return False
            limited &= limited - 1
        return True

    def _try_guard(self, limited: int) -> None:
        while limited:
            register = FIRST_BANK[limited] + ADIM
            limited &= limited - 1
            self._write_once(register, self._held[register], not limited)

    def _falling(self, channels: int) -> int:
        """Those of the channels that fall, or _NONE if a batch has left one as it was."""
        falling = 0
        while channels:
            bank = FIRST_BANK[channels]
            rise = self._want[bank + DIML] - self._held[bank + DIML]
            rise = rise or self._want[bank + DIMH] - self._held[bank + DIMH]
            if rise < 0:
                falling |= channels & -channels
            elif not rise:
                return _NONE
            channels &= channels - 1
        return falling

    def _each(self, channels: int, step: "Callable[[Writer, int], None]") -> None:
        while channels:
            step(self, FIRST_BANK[channels])
            channels &= channels - 1

    def _lower_current(self, bank: int) -> None:
        if self._want[bank + ADIM] < self._now[bank + ADIM]:
            self._put(bank + ADIM, self._want[bank + ADIM])

    def _await_limit(self, bank: int) -> None:
        """A new limit is read back before more light meets it: it may be lost in silence."""
        fully_on = self._now[bank + CFG] & ~self._want[bank + CFG] & DIMEN
        if fully_on or level(self._want, bank) > level(self._now, bank):
            if not self._link.has_whole_transfers():
                self._stop()

    def _lower_duty(self, bank: int) -> None:
        if self._want[bank + CFG] & DIMEN:
            if not self._now[bank + CFG] & DIMEN:  # leaving fully on, which loads DIM at once
                self._put_dim(bank)
                self._put(bank + CFG, self._want[bank + CFG])
            elif level(self._want, bank) < level(self._now, bank):
                self._put_dim(bank)
                self._lowered |= mask_of(bank)

    def _raise_duty(self, bank: int) -> None:
        want = self._want
        now = self._now
        if now[bank + CFG] & LATOFF:
            if want[bank + STAT] != now[bank + STAT] or not want[bank + CFG] & LATOFF:
                self._await_dimming(bank)  # a clear, or the loss of a mask, ends a latch-off too
        self._put(bank + STAT, want[bank + STAT])
        self._put(bank + CFG, want[bank + CFG])
        self._put_dim(bank)

    def _raise_current(self, bank: int) -> None:
        switching_on = self._now[GLBCFG] & ~self._want[GLBCFG] & mask_of(bank)
        if switching_on or self._want[bank + ADIM] > self._now[bank + ADIM]:
            self._await_dimming(bank)
            self._put(bank + ADIM, self._want[bank + ADIM])

    def _put_dim(self, bank: int) -> None:
        """Like `try_duty`, but SCL may change too."""
        want = self._want
        now = self._now
        high = bank + DIMH
        low = bank + DIML
        if want[low] != now[low]:
            # Halfway, DIM has the smaller of the two coarse parts, at the finer resolution.
            # That is no brighter than either end, and less than one coarse step below both.
            old = level(now, bank)
            scale = max(want[high], now[high]) & SCL
            if scale > now[high]:
                self._put(low, old >> 5)  # bits that were ignored are about to count
            self._put(high, scale | (old if want[low] < now[low] else want[high]) & FINE)
            self._put(low, want[low])
        self._put(high, want[high])

    def _await_dimming(self, bank: int) -> None:
        """More current acts at once, but a lower duty only when the dimming cycle ends."""
        switched_off = self._now[GLBCFG] & ~self._held[GLBCFG]
        if (self._lowered | self._unverified | switched_off) & mask_of(bank):
            self._stop()
            self._verify(GLBCFG)  # any of it may have been lost in silence
            for register in range(bank + CFG, bank + ADIM):
                self._verify(register)
        elapsed_ms = (ticks_ms() - self._fell_at[bank >> 4]) & TICKS_MASK
        if elapsed_ms <= self._cycle_us // 1000 + 1:
            self._stop()
            # The wait ends one cycle (at most 32 ms) after a frame, so the watchdog stays fed.
            sleep_us(self._cycle_us - max(elapsed_ms - 1, 0) * 1000)

    def _verify(self, register: int) -> None:
        """Unlike `Link.verify`, this guards what it sends again: the cause may be a reset."""
        tries = self._link.retries()
        while self._link.read_confirmed(register) & setting_bits(register) != self._now[register]:
            if not tries:
                raise self._link.garbled("a write did not read back")
            tries -= 1
            self._queue(register, self._now[register])
            self._stop()

    def _begin(self, channels: int) -> None:
        self._channels = channels
        pack_into(IMAGE_FORMAT, self._now, 0, self._held)
        self._waiting = _NONE  # a frame is kept back until it is known whether it is the last
        self._sent = False
        # What the frames since the last STOP do to channels: light, lower the duty, limit.
        self._lit = self._lowered = self._unverified = 0

    def _put(self, register: int, value: int) -> None:
        changed = value ^ self._now[register]
        if changed:
            if register & 0x0F == CFG and changed & INPH:
                self._sync_due = True  # INPH means nothing until the counters restart
            self._queue(register, value)

    def _queue(self, register: int, value: int) -> None:
        self._flush(False)
        if register & 0x0F == ADIM and value < self._now[register]:
            self._unverified |= mask_of(register)
        self._now[register] = value
        self._waiting = register
        if lights_blank_chip(register, value):
            self._lit |= mask_of(register)

    def _flush(self, stop: bool) -> None:
        register = self._waiting
        if register != _NONE:
            # In STAT, a 0 clears a latched fault. That a 1 has no effect is assumed.
            inverted = FAULTS if is_stat(register) else 0
            self._link.write(register, self._now[register] ^ inverted, stop, self._before_retry)
            self._waiting = _NONE
            self._sent = True

    def _stop(self) -> None:
        """End the transfer, and see that its new limits have arrived."""
        guarded = self._lit and self._lit & protected(self._now)
        self._flush(not guarded)
        self._guard(guarded, True)
        self.restart_waits(self._lowered)
        self._each(self._unverified, Writer._verify_limit)
        self._lit = self._lowered = self._unverified = 0

    def _verify_limit(self, bank: int) -> None:
        self._link.verify(bank + ADIM, self._now[bank + ADIM], 2)

    def _guard(self, channels: int, stop: bool) -> None:
        disabled = channels & self._now[GLBCFG]
        while channels:
            register = FIRST_BANK[channels] + ADIM
            channels &= channels - 1
            self._link.write(register, self._now[register], stop and not (channels or disabled))
        if disabled:
            self._link.write(GLBCFG, self._now[GLBCFG], stop)

    def _guard_retry(self, register: int) -> None:
        """The chip may have missed this frame because it was being reset."""
        if mask_of(register) and register & 0x0F != ADIM and not self._link.has_whole_transfers():
            self._guard(self._channels & protected(self._now), False)

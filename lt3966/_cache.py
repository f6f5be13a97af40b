"""The owner of what the chip should hold and of what it does hold."""

from struct import pack_into

from micropython import const

from lt3966._inspector import Inspector
from lt3966._layout import (
    ADCCFG,
    BANKS,
    BITS,
    CHANNELS,
    DARK_ORDER,
    FAULTS,
    FIRST_BANK,
    GLBCFG,
    IMAGE_FORMAT,
    OTHER_SETTINGS,
    STAT,
    WDTEN,
    adopt_duty,
    get_duty,
    mask_of,
    pack_duty,
    protected,
    set_raw,
    set_resolution,
)
from lt3966._link import PORT_ERRORS
from lt3966._platform import TICKS_MASK, ticks_ms
from lt3966._writer import Writer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from lt3966._link import Link

_EVERYTHING = const(0x1F)  # all channels, and OTHER_SETTINGS
_SILENCE_MS = const(60)  # the watchdog may expire after 75 ms


class Cache:
    """A change goes into `_want`, and is sent at once unless a batch is open.

    A `with` block on the cache is a batch. `_held` is what the chip had after the last transfer
    that ended well. After any other, the cache is in doubt, and reads the chip before it writes.

    :param on_loss: is told why settings were lost, and says whether to stay dark after a reset
    """

    def __init__(
        self,
        link: "Link",
        cycle_us: int,
        bits: int,
        standalone: bool,
        on_loss: "Callable[[str], bool]",
    ) -> None:
        link.identify()
        self._link = link
        self._standalone = standalone
        self._on_loss = on_loss
        self._held = held = bytearray(ADCCFG + 1)
        self._want = want = bytearray(held)
        self._spare = bytearray(held)  # so that going dark needs no heap
        self._inspector = Inspector(link, want, held)
        self._fed_at = ticks_ms()  # a time of traffic, up to which the watchdog had not expired
        self._flagged = self._inspector.read_all(want)  # by a watchdog reset that is old news
        for bank in BANKS:
            want[bank + BITS] = bits
            adopt_duty(want, bank)
        self._pending = 0  # the channels that have changed since they were sent, and OTHER_SETTINGS
        self._in_doubt = False
        self._undelivered = False  # a change has failed, and the next reload is to report that
        self._losses = self._losses_told = 0  # restorations, and those that service() has reported
        self._saved: list[bytearray] = []  # `_want` at the start of each open batch
        self._depth = 0
        self._off_counts = [0] * 5
        self._settle()
        self._writer = Writer(link, want, held, cycle_us)

    def set_retries(self, retries: int) -> None:
        self._link.set_retries(retries)
        self._needs_long_way = _EVERYTHING

    def get(self, register: int) -> int:
        return self._want[register]

    def duty(self, bank: int) -> int:
        return get_duty(self._want, bank)

    def off_count(self, bank: int) -> int:
        return self._off_counts[bank >> 4]

    def count_off(self, channels: int) -> None:
        while channels:
            number = FIRST_BANK[channels] >> 4
            self._off_counts[number] = (self._off_counts[number] + 1) & 0x1FFFFFFF
            channels &= channels - 1

    def set_duty(self, bank: int, duty: int) -> None:
        changed = pack_duty(self._want, bank, duty)
        if self._pending & changed:  # this may undo the earlier change, as only the long way sees
            changed |= OTHER_SETTINGS
        self._pending |= changed
        if self._depth:
            return
        if not self._short_way():
            self._long_way()

    def set_resolution(self, bank: int, bits: int) -> None:
        self._pending |= mask_of(bank) | OTHER_SETTINGS
        self._edit(set_resolution, bank, bits)
        if not self._depth:
            self._long_way()

    def set_bits(self, register: int, mask: int, value: int) -> None:
        self._pending |= (
            mask & CHANNELS if register == GLBCFG else mask_of(register)
        ) | OTHER_SETTINGS
        self._want[register] = (self._want[register] & ~mask) | (value & mask)
        if not self._depth:
            self._long_way()

    def write_register(self, register: int, value: int) -> None:
        """Outside a batch, the frame is sent even if it changes nothing."""
        if not self._depth:
            self._pending |= mask_of(register) | OTHER_SETTINGS
            self._long_way()  # whatever an error or a reset has undone comes first
        self._pending = _EVERYTHING
        self._edit(set_raw, register, value)
        if mask_of(register) and not self.duty(register & 0xF0):
            self.count_off(mask_of(register))
        if not self._depth:
            self._in_doubt = True
            try:
                self._writer.send_raw(register)
            except BaseException:
                self._give_up()
                raise
            self._settle()

    def read(self, register: int, confirmed: bool) -> int:
        in_doubt = self._in_doubt
        self._in_doubt = True  # a chip that does not answer may be in reset
        value = self._link.read_confirmed(register) if confirmed else self._link.read(register)
        self._in_doubt = in_doubt
        return value

    def __enter__(self) -> None:
        if self._depth == len(self._saved):
            self._saved.append(bytearray(self._want))
        pack_into(IMAGE_FORMAT, self._saved[self._depth], 0, self._want)
        self._depth += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if kind is not None:
            self.take_back(self._depth - 1)
        elif self._depth:  # deinit() may have ended the batch
            self._depth -= 1
            if not self._depth and not self._short_way():
                self._long_way()

    def take_back(self, depth: int) -> None:
        """End the batches beyond a depth, and undo their changes."""
        if 0 <= depth < self._depth:
            self._pending |= OTHER_SETTINGS
            pack_into(IMAGE_FORMAT, self._want, 0, self._saved[depth])
            self._depth = depth

    def want_dark(self, channels: int) -> None:
        """Without sending it, and so that no batch can take it back."""
        self.count_off(channels)
        self._pending |= channels | OTHER_SETTINGS
        for image in self._saved:
            self._make_dark(image, channels)
        self._make_dark(self._want, channels)

    def darken(self, channels: int) -> None:
        """Go dark now and read it back, whatever the chip was thought to hold."""
        in_doubt = self._in_doubt
        self._in_doubt = True
        self.want_dark(channels)
        dark = self._spare
        pack_into(IMAGE_FORMAT, dark, 0, self._held)
        # On a standalone chip, one frame has every OFF bit, and `_held` may lack the latest.
        self._make_dark(dark, self._want[GLBCFG] & CHANNELS if self._standalone else channels)
        registers = b"\x00" if self._standalone else DARK_ORDER
        try:
            for register in registers:
                if register == GLBCFG or channels & mask_of(register):
                    self._link.write(register, dark[register], True)
            self._writer.restart_waits(channels)
            for register in registers:
                if register == GLBCFG or channels & mask_of(register):
                    # A corrupted pointer is likely to find a 0, so two reads prove too little.
                    self._link.verify(register, dark[register], 4)
        except BaseException:
            self._give_up()
            raise
        pack_into(IMAGE_FORMAT, self._held, 0, dark)
        self._in_doubt = in_doubt

    def deinit(self) -> None:
        self.take_back(0)
        self.darken(CHANNELS)
        self.set_bits(GLBCFG, WDTEN, 0)
        self._link.verify(GLBCFG, self._held[GLBCFG], 2)

    def service(self) -> bool:
        """Look for a reset, and check the next setting in turn: two reads, if all is well."""
        self.catch_up("service()")
        began = ticks_ms()
        self._in_doubt = True
        if self._inspector.intact() and self._inspector.holds_next():
            self._fed_at = began
            self._in_doubt = False
        else:
            self._long_way()
        restored = self._losses != self._losses_told
        self._losses_told = self._losses
        return restored

    def catch_up(self, caller: str) -> None:
        """Send what an error or an interruption has left undone."""
        if self._depth:
            raise RuntimeError(caller + " may have to write at once; move it out of the batch")
        if self._in_doubt or self._want != self._held:
            self._pending = _EVERYTHING
            self._long_way()

    def losses(self) -> int:
        """How often the settings have had to be restored."""
        return self._losses

    def intact(self) -> bool:
        """Whether the chip has been spared a reset since the last of those."""
        return self._inspector.intact()

    def doubt(self) -> None:
        self._in_doubt = True

    def _edit(self, edit: "Callable[[bytearray, int, int], None]", where: int, value: int) -> None:
        """On a copy, so that an interruption leaves no half of it."""
        image = bytearray(self._want)
        edit(image, where, value)
        pack_into(IMAGE_FORMAT, self._want, 0, image)

    def _short_way(self) -> bool:
        """Send new duties alone, when all is well. False if the long way has to do it."""
        pending = self._pending
        if self._in_doubt or pending & self._needs_long_way:
            return False
        if self._watchdog_on:
            if (ticks_ms() - self._fed_at) & TICKS_MASK >= _SILENCE_MS:
                return False
            if pending:
                self._fed_at = ticks_ms()
        try:
            if pending & (pending - 1):  # more than one channel
                if not self._writer.try_duties(pending, pending & self._protected):
                    return False
            elif pending & self._protected:
                if not self._writer.try_limited_duty(FIRST_BANK[pending]):
                    return False
            elif pending:
                self._writer.try_duty(FIRST_BANK[pending], True)
            pack_into(IMAGE_FORMAT, self._held, 0, self._want)
        except PORT_ERRORS:  # `as error` would put this call's frame on the heap
            self._link.count_failed_try()
            return False
        except BaseException:
            self._give_up()
            raise
        self._pending = 0
        return True

    def _long_way(self) -> None:
        """Look for a reset where there is cause to, and then send all that differs."""
        began = ticks_ms()
        silent = (began - self._fed_at) & TICKS_MASK >= _SILENCE_MS and self._watchdog_on
        in_doubt = self._in_doubt
        self._in_doubt = True
        try:
            if (
                in_doubt
                or (silent and not self._inspector.holds(GLBCFG))
                or not self._inspector.holds_protection(self._pending & self._protected)
            ):
                self._reload()
            if self._flagged and self._want[GLBCFG] & WDTEN:
                self._clear_flag()
            if self._writer.send(self._pending & CHANNELS) or silent:
                self._fed_at = began
            self._settle()
        except BaseException:
            self._give_up()
            raise

    def _clear_flag(self) -> None:
        """So that WDTFLAG can tell of the next reset. That WDTEN = 0 clears it is assumed."""
        self._held[GLBCFG] &= ~WDTEN
        self._link.write(GLBCFG, self._held[GLBCFG], True)
        self._flagged = 0

    def _settle(self) -> None:
        """The chip now holds what it should."""
        self._forget_clears()
        pack_into(IMAGE_FORMAT, self._held, 0, self._want)
        self._protected = protected(self._held)
        self._watchdog_on = self._held[GLBCFG] & WDTEN
        # The short way guards no OFF bit, and leaves it to a retry to say why a frame failed.
        disabled = self._held[GLBCFG] & CHANNELS
        self._needs_long_way = OTHER_SETTINGS | disabled if self._link.retries() else _EVERYTHING
        self._pending = 0
        self._in_doubt = False

    def _give_up(self) -> None:
        self._in_doubt = True
        if self._pending:
            self._undelivered = True
        self._forget_clears()
        self._link.release()

    def _forget_clears(self) -> None:
        """A clear is never repeated: by then it could erase a newer fault."""
        for bank in BANKS:
            self._want[bank + STAT] &= ~FAULTS

    def _make_dark(self, image: bytearray, channels: int) -> None:
        if self._standalone:  # its generators are off. That it obeys the OFF bits is assumed
            image[GLBCFG] |= channels
            return
        for bank in BANKS:
            if channels & mask_of(bank):
                pack_duty(image, bank, 0)

    def _reload(self) -> None:
        """Make `_held` true again, so that the next frames start from where the chip really is."""
        found = bytearray(self._held)
        flagged = self._inspector.read_steady(found)
        if flagged and not self._flagged:
            self._report("watchdog")
        elif self._inspector.shows_reset(found):
            self._report("power")
        elif (self._undelivered or found != self._held) and self._losses == self._losses_told:
            self._report("bus")
        self._writer.restart_waits(CHANNELS)  # nobody knows when the last frames landed
        self._pending = _EVERYTHING
        pack_into(IMAGE_FORMAT, self._held, 0, found)
        self._flagged = flagged
        self._undelivered = False

    def _report(self, cause: str) -> None:
        if self._on_loss(cause) and cause != "bus":
            self.want_dark(CHANNELS)
        self._losses += 1

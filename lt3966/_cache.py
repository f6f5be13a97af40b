"""The owner of what the chip should hold and of what it does hold."""

# A bare `except` takes a word less of MicroPython's call frame, which keeps a step's off the heap.
# mypy: disable-error-code=func-returns-value

from struct import pack_into

from micropython import const

from lt3966._inspector import Inspector
from lt3966._layout import (
    ADC_IDLE,
    ADCCFG,
    BANKS,
    BITS,
    CHANNELS,
    CHECK,
    DARK_ORDER,
    DEINIT,
    FAULTS,
    FIRST_BANK,
    GLBCFG,
    IMAGE_FORMAT,
    OTHER_SETTINGS,
    STAT,
    WDTEN,
    adopt_duty,
    dark_value,
    keep_limits,
    make_dark,
    mask_of,
    pack_duty,
    protected,
)
from lt3966._link import Link
from lt3966._platform import TICKS_MASK, ticks_ms
from lt3966._writer import Writer

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from lt3966._layout import Edit
    from lt3966._turns import Turns

_IN_DOUBT = const(-1)  # for `_pending`: every bit, since anything may differ
_SILENCE_MS = const(60)  # the watchdog may expire after 75 ms


class Cache:
    """A change is an edit of `_want`, and is sent at once unless a batch is open.

    A `with` block on the cache is a batch. `_held` is what the chip had after the last transfer
    that ended well. After any other, the cache is in doubt, and reads the chip before it writes.

    A callback can break in between any two lines. One that finds the cache `_busy` adds its edit
    to `_later`, which the interrupted call sends before it returns. That call lets go by making
    `_busy` that very list, which is false only while it is empty. So nothing overtakes the list.

    :param on_loss: is told why settings were lost, before they are restored
    """

    def __init__(
        self,
        link: Link,
        cycle_us: int,
        bits: int,
        standalone: bool,
        on_loss: "Callable[[str], None]",
    ) -> None:
        link.identify()
        self._link = link
        self._standalone = standalone
        self._on_loss = on_loss
        self._held = held = bytearray(ADCCFG + 1)
        self._want = want = bytearray(held)
        self._inspector = Inspector(link, want, held)
        self._writer = Writer(link, want, held, cycle_us)
        self._fed_at = ticks_ms()  # a time of traffic, up to which the watchdog had not expired
        self._flagged = self._inspector.read_all(want)  # by a watchdog reset that is old news
        for bank in BANKS:
            want[bank + BITS] = bits
            adopt_duty(want, bank)
        self._undelivered = False  # a change has failed, and the next reload is to report that
        self._losses = 0
        self._stay_dark = False
        self._saved: list[bytearray] = []  # `_want` at the start of each open batch
        self._depth = 0
        self._busy: object = False
        self._later: list[tuple[Edit, Any, int]] = []
        self._marks: list[int] = []  # the length of `_later` as each of a callback's batches began
        self._darkened = 0  # by a callback. The interrupted call may have lit them again since
        self._off_counters: list[Callable[[], None]] = []
        self._turns: Turns | None = None
        self._pending = 0  # what the edits have returned since they were last sent
        self._settle(want[GLBCFG])

    def configure(self, retries: int, stay_dark: bool) -> None:
        self._link.set_retries(retries)
        self._stay_dark = stay_dark
        if not retries:
            self._needs_long_way = -1

    def wanted(self) -> bytearray:
        """The image with every order so far. It is only to be read, and at once."""
        if not self._later:
            return self._want
        image = bytearray(self._want)
        for edit, where, value in self._later:
            edit(image, where, value)
        return image

    def settled(self) -> bool:
        """Whether the chip has every order so far, and would get the next at once."""
        return not (self._busy or self._depth or self._pending)

    def losses(self) -> int:
        """How often the settings have had to be restored."""
        return self._losses

    def add_off_counter(self, counter: "Callable[[], None]") -> None:
        """One for each channel, in order."""
        self._off_counters.append(counter)

    def count_off(self, channels: int) -> None:
        while channels:
            self._off_counters[(FIRST_BANK[channels] >> 4) - 1]()
            channels &= channels - 1

    def change(self, edit: "Edit", where: "Any", value: int) -> None:
        if self._busy:
            self._later.append((edit, where, value))
            return
        try:
            self._busy = True
            self._pending |= edit(self._want, where, value)
            self._let_go(True)
        except:
            self._pending = _IN_DOUBT
            self._busy = False  # here, in case the stack has no room for a call
            self._give_up()
            raise

    def set_duty(self, bank: int, duty: int) -> None:
        """`change(pack_duty, bank, duty)` with its calls spelled out: a fade does little else."""
        if self._busy:
            self._later.append((pack_duty, bank, duty))
            return
        try:
            self._busy = True
            self._pending = pack_duty(self._want, bank, duty) | self._pending
            if not (self._depth or self._short_way()):
                self._long_way()
            self._busy = self._later
            if self._busy:
                self._let_go(True)
        except:
            self._pending = _IN_DOUBT
            self._busy = False
            self._give_up()
            raise

    def force(self, edit: "Edit", register: int, value: int) -> None:
        """A change of one register. Unless it has to wait, that is sent even if it is the same."""
        if self._busy or self._depth:
            self.change(edit, register, value)
        else:
            self.alone(Cache._force, self, (edit, register, value))

    def read(self, register: int, confirmed: bool) -> "Any":
        return self.alone(Link.read_confirmed if confirmed else Link.read, self._link, register)

    def intact(self) -> "Any":
        """Whether the chip has been spared a reset since the last recovery."""
        return self.alone(Inspector.intact, self._inspector, None)

    def darken(self, channels: int) -> None:
        """Go dark now and read it back, whatever the chip was thought to hold.

        With DEINIT among the channels, also drop any batch, and then stop the watchdog.
        """
        self.count_off(channels & CHANNELS)
        if self._busy:
            self._darkened |= channels
            self._want_dark(channels & CHANNELS)
            self._later.append((make_dark, channels, self._standalone))  # overrules what waits
            self._link.aside(Cache._send_dark, self, channels)
            return
        try:  # as in `alone`, whose larger call frame would leave a full heap no room for an error
            self._busy = True
            self._go_dark(channels)
            self._busy = self._later
            if self._busy:
                self._let_go(True)
        except:
            self._pending = _IN_DOUBT
            self._busy = False
            self._give_up()
            raise

    def alone(self, job: "Callable[[Any, Any], object]", subject: object, value: object) -> object:
        """Use the bus at once: with the cache busy or, in a callback, beside what it interrupts."""
        if self._busy:
            return self._link.aside(job, subject, value)
        try:
            self._busy = True
            result = job(subject, value)
            self._busy = self._later
            if self._busy:
                self._let_go(True)
        except:
            self._pending = _IN_DOUBT
            self._busy = False
            self._give_up()
            raise
        return result

    def __enter__(self) -> None:
        if self._busy:
            self._marks.append(len(self._later))
            return
        if self._depth == len(self._saved):
            self._saved.append(bytearray(self._want))
        saved = self._saved[self._depth]
        # In one line, so that no callback comes between the copy and the count.
        _, self._depth = pack_into(IMAGE_FORMAT, saved, 0, self._want), self._depth + 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        # With no `if`: a board raises Ctrl-C at a jump, and the batch must not stay open then.
        self._depth -= (self._depth > 0) & (not kind) & (not self._busy)
        if not self._busy:
            self._end_batch(kind)
            return
        mark = self._marks.pop()
        if kind:
            while len(self._later) > mark:
                self._later.pop()
            if self._darkened:
                self.darken(self._darkened)

    def _end_batch(self, failed: object) -> None:
        try:
            self._busy = True
            if not failed:
                if not (self._depth or self._short_way()):
                    self._long_way()
            elif self._depth:  # deinit() may have ended it
                self._depth -= 1
                pack_into(IMAGE_FORMAT, self._want, 0, self._saved[self._depth])
                self._pending |= OTHER_SETTINGS
            self._busy = self._later
            if self._busy:
                self._let_go(True)
        except:
            self._pending = _IN_DOUBT
            self._busy = False
            self._give_up()
            raise

    def _let_go(self, send: bool) -> None:
        """First send what is pending, and what callbacks have ordered meanwhile."""
        while self._busy:
            self._busy = True
            darkened, self._darkened = self._darkened, 0
            if darkened and send:
                self._go_dark(darkened)
            while self._later:
                edit, where, value = self._later[0]
                self._pending |= edit(self._want, where, value) | OTHER_SETTINGS
                self._later.pop(0)  # only now, so that `wanted` never lacks it
            if send and not (self._depth or self._short_way()):
                self._long_way()
            self._busy = self._later

    def _give_up(self, send: bool = True) -> None:
        """After an error or an interruption. The callbacks' orders still get one try."""
        try:
            self._busy = True
            self._pending = _IN_DOUBT
            if not self._depth:
                self._undelivered |= self._want != self._held
                self._forget_clears()
            self._link.release()
            self._busy = self._later
            self._let_go(send)
        except OSError:  # the first error is the one to raise
            self._give_up(False)
        finally:
            self._busy = False

    def _force(self, order: "tuple[Edit, int, int]") -> None:
        edit, register, value = order
        self._pending |= mask_of(register) | OTHER_SETTINGS
        self._long_way()  # whatever an error or a reset has undone comes first
        edit(self._want, register, value)
        self._writer.send_raw(register)
        self._settle(self._held[GLBCFG] if register else self._want[GLBCFG])

    def _go_dark(self, channels: int) -> None:
        if channels & DEINIT and self._depth:
            self._depth = 0
            keep_limits(self._saved[0], self._want, 0)  # the rest of the block may count on them
            pack_into(IMAGE_FORMAT, self._want, 0, self._saved[0])
        self._want_dark(channels & CHANNELS)
        self._send_dark(channels)
        make_dark(self._held, channels & CHANNELS, self._standalone)
        if channels & DEINIT:
            self._want[GLBCFG] &= ~WDTEN
            self._long_way()
            self._link.verify(GLBCFG, self._held[GLBCFG], 2)

    def _want_dark(self, channels: int) -> None:
        """Without sending it, and so that no batch can take it back."""
        for image in self._saved:
            make_dark(image, channels, self._standalone)
        self._pending |= make_dark(self._want, channels, self._standalone)

    def _send_dark(self, channels: int) -> None:
        if self._standalone:  # one frame has every OFF bit, and `_held` may lack the latest
            glbcfg = self._held[GLBCFG] | (self._want[GLBCFG] | channels) & CHANNELS
            self._link.write(GLBCFG, glbcfg, True)
            self._link.verify(GLBCFG, glbcfg, 4)
            return
        for register in DARK_ORDER:
            if channels & mask_of(register):
                self._link.write(register, dark_value(self._held, register), True)
        self._writer.restart_waits(channels & CHANNELS)
        for register in DARK_ORDER:
            if channels & mask_of(register):
                # A corrupted pointer is likely to find a 0, so two reads prove too little.
                self._link.verify(register, dark_value(self._held, register), 4)

    def _short_way(self) -> bool:
        """Send new duties alone, when all is well. False if the long way has to do it."""
        pending = self._pending
        if pending & self._needs_long_way:
            return False
        try:
            if self._watchdog_on:
                if (ticks_ms() - self._fed_at) & TICKS_MASK >= _SILENCE_MS:
                    return False
                if pending:
                    self._fed_at = ticks_ms()
            if self._stay_dark and pending and not self._link.read_once(ADCCFG):
                return False
            if pending & (pending - 1):  # more than one channel
                if not self._writer.try_duties(pending, pending & self._protected):
                    return False
            elif pending & self._protected:
                if not self._writer.try_limited_duty(FIRST_BANK[pending]):
                    return False
            elif pending:
                self._writer.try_duty(FIRST_BANK[pending], True)
        except OSError:  # `as error` would put this call's frame on the heap
            self._link.count_failed_try()
            return False
        pack_into(IMAGE_FORMAT, self._held, 0, self._want)
        self._pending = 0
        return True

    def _long_way(self) -> None:
        """Look for a reset where there is cause to, and then send all that differs."""
        began = ticks_ms()
        inspector = self._inspector
        if self._pending & CHECK and self._pending != _IN_DOUBT:
            if not (inspector.intact() and inspector.holds_next()):
                self._pending = _IN_DOUBT
            else:
                self._fed_at = began
                self._pending &= ~CHECK
                if not self._pending:
                    return
        silent = (began - self._fed_at) & TICKS_MASK >= _SILENCE_MS and self._watchdog_on
        if (
            self._pending == _IN_DOUBT
            or (silent and not inspector.holds(GLBCFG))
            or (self._stay_dark and not inspector.intact())
            or not inspector.holds_protection(self._pending & self._protected)
        ):
            self._reload()
        if self._stay_dark and not self._want[ADCCFG]:
            self._want[ADCCFG] = ADC_IDLE  # a witness: a fade rewrites all else that shows a reset
        if self._flagged and self._want[GLBCFG] & WDTEN:
            # So that WDTFLAG can tell of the next reset. That WDTEN = 0 clears it is assumed.
            self._held[GLBCFG] &= ~WDTEN
            self._link.write(GLBCFG, self._held[GLBCFG], True)
            self._flagged = 0
        glbcfg = self._turns.allow(self._want[GLBCFG]) if self._turns else self._want[GLBCFG]
        if self._writer.send(self._pending & CHANNELS, glbcfg) or silent:
            self._fed_at = began
        self._settle(glbcfg)

    def _settle(self, glbcfg: int) -> None:
        """The chip now holds what it should, but for a GLBCFG that has to wait its turn."""
        self._forget_clears()
        pack_into(IMAGE_FORMAT, self._held, 0, self._want)
        self._held[GLBCFG] = glbcfg
        self._pending = 0 if glbcfg == self._want[GLBCFG] else OTHER_SETTINGS
        self._protected = protected(self._held)
        self._watchdog_on = glbcfg & WDTEN
        # The short way guards no OFF bit, and leaves it to a retry to say why a frame failed.
        self._needs_long_way = ~CHANNELS | glbcfg if self._link.retries() else -1

    def _forget_clears(self) -> None:
        """A clear is never repeated: by then it could erase a newer fault."""
        for bank in BANKS:
            self._want[bank + STAT] &= ~FAULTS

    def _reload(self) -> None:
        """Make `_held` true again, so that the next frames start from where the chip really is."""
        began = ticks_ms()
        found = bytearray(self._held)
        flagged = self._inspector.read_all(found)
        if flagged and not self._flagged:
            self._report("watchdog")
            try:
                from lt3966._turns import Turns

                self._turns = self._turns or Turns()
                self._turns.note_recovery(began)
            except (ImportError, MemoryError):  # the recovery matters more
                pass
        elif self._inspector.shows_reset(found):
            self._report("power")
        elif self._undelivered or (found != self._held and not self._darkened):
            self._report("bus")
        self._writer.restart_waits(CHANNELS)  # nobody knows when the last frames landed
        self._pending = CHANNELS | OTHER_SETTINGS
        pack_into(IMAGE_FORMAT, self._held, 0, found)
        self._flagged = flagged
        self._undelivered = False

    def _report(self, cause: str) -> None:
        self._on_loss(cause)
        self._losses += 1
        if self._stay_dark and cause != "bus":
            self.count_off(CHANNELS)
            self._want_dark(CHANNELS)
            self._later.append((make_dark, CHANNELS, self._standalone))  # overrules what waits

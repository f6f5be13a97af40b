"""The register map. It passes each read and write to the part that holds the register."""

from sim.lt3966 import _datasheet as ds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from sim.lt3966._adc import ADC
    from sim.lt3966._circuit import Circuit
    from sim.lt3966._status import Status
    from sim.lt3966._watchdog import Watchdog

# A channel's register: the channel's index, and the register's offset.
_PLACES = {
    0x10 * (index + 1) + offset: (index, offset)
    for index in range(4)
    for offset in (ds.STAT, ds.CFG, ds.DIMH, ds.DIML, ds.ADIM)
}
_DIM_PLACES = {
    register: place for register, place in _PLACES.items() if place[1] in (ds.DIMH, ds.DIML)
}


class Registers:
    def __init__(
        self,
        circuits: "Sequence[Circuit]",
        status: "Status",
        adc: "ADC",
        watchdog: "Watchdog",
        misused: "Callable[[str], None]",
    ) -> None:
        self._circuits = circuits
        self._status = status
        self._adc = adc
        self._watchdog = watchdog
        self._misused = misused
        self._global = 0  # GLBCFG, without the watchdog's bits

    def reset(self, soft_start: bool, watchdog_flag: bool) -> None:
        self._status.hold_alert()
        self._global = 0
        self._watchdog.reset(watchdog_flag)
        self._adc.reset()
        self._status.reset()
        for circuit in self._circuits:
            circuit.reset(soft_start)
        self._status.release_alert()

    def read(self, register: int) -> int:
        if register == ds.GLBCFG:
            return self._global | self._watchdog.read()
        if register in _PLACES:
            index, offset = _PLACES[register]
            if offset == ds.STAT:
                return self._status.read(index)
            return self._circuits[index].read(offset)
        if register >= ds.ID0:
            return ds.PART_ID[register - ds.ID0]
        return self._adc.read(register) if register in ds.NAMES else ds.UNLISTED_REGISTER

    def commit(self, writes: "dict[int, int]") -> None:
        """Take the writes of one STOP, all at the same instant."""
        others = {}
        for register, value in writes.items():
            # Most of the traffic, and the least work: nothing shows before the next rollover.
            if register in _DIM_PLACES:
                index, offset = _DIM_PLACES[register]
                self._circuits[index].write_dim(offset, value)
            else:
                others[register] = value
        if others:
            self._commit_settings(others)

    def _commit_settings(self, writes: "dict[int, int]") -> None:
        self._adc.before_change()
        self._status.hold_alert()
        changed = set()
        for register, value in writes.items():
            if register in _PLACES:
                index, offset = _PLACES[register]
                self._circuits[index].write(offset, value)
                changed.add(index)
            elif register == ds.GLBCFG:
                self._write_global(value)
                changed.update(range(4))
            elif register != ds.ADCCFG:
                kind = "is read-only" if register in ds.NAMES else "does not exist"
                self._misused(f"wrote {ds.register_name(register)}, which {kind}")
        for index in sorted(changed):
            self._circuits[index].configure()
        if ds.ADCCFG in writes:  # last, so that it samples what the other writes set up
            self._adc.configure(writes[ds.ADCCFG])
        self._status.release_alert()

    def _write_global(self, value: int) -> None:
        self._global = value & ~(ds.WDTEN | ds.WDTFLAG)
        self._watchdog.write(value)
        for index, circuit in enumerate(self._circuits):
            circuit.write_global(off=bool(value & (1 << index)), multiphase=bool(value & ds.MPHASE))

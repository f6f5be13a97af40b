"""`with led.batch():`"""

import struct

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from lt3966 import LT3966


class Batch:
    """Holds changes back, and takes them back if its block raises. Batches can nest."""

    def __init__(self, chip: "LT3966") -> None:
        self._cache = cache = chip._cache
        self._format = str(len(cache.want)) + "s"
        self._saved: list[tuple[bytearray, list[int], bytearray]] = []  # one for each depth

    def __enter__(self) -> None:
        cache = self._cache
        if cache.depth == len(self._saved):
            self._saved.append((bytearray(cache.want), list(cache.duties), bytearray(cache.scales)))
        want, duties, scales = self._saved[cache.depth]
        struct.pack_into(self._format, want, 0, cache.want)  # copying by slice would allocate
        for number in range(1, 5):
            duties[number] = cache.duties[number]
            scales[number] = cache.scales[number]
        cache.depth += 1

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        cache = self._cache
        cache.depth -= 1
        if kind is None:
            cache.commit()
        else:
            cache.want[:], cache.duties[:], cache.scales[:] = self._saved[cache.depth]


Part = Batch

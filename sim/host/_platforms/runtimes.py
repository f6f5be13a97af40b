"""What each runtime has of Python's own modules, and of the simulated ones."""

from __future__ import annotations

from typing import NamedTuple

from sim.host._platforms.modules import ALSO_LIBRARIES, BY_PLATFORM, MODULES, U_NAMES


class Runtime(NamedTuple):
    title: str
    modules: list[str] | None  # None is everything of CPython's
    hardware: list[str]  # of the simulated modules, and of libraries for one platform
    only: dict[str, str]  # all that these modules have
    lacks: str = ""  # what others do not have


_ON_BOTH = (
    "__main__ array asyncio binascii builtins collections errno gc hashlib io json math os random"
    " re select struct sys time"
)
# Blinka's modules. Where one is not simulated, the real one would look for real hardware.
BLINKA = (
    "bitbangio board busio digitalio keypad microcontroller micropython neopixel_write onewireio"
    " pulseio pwmio rotaryio usb_hid"
).split()
_MATH = (
    "acos asin atan atan2 ceil copysign cos degrees e exp fabs floor fmod frexp isfinite isinf"
    " isnan ldexp log modf pi pow radians sin sqrt tan trunc"
)
_MORE_MATH = (
    "acosh asinh atanh cosh erf erfc expm1 factorial gamma inf isclose lgamma log10 log2 nan sinh"
    " tanh tau"
)
_GC = "collect disable enable isenabled mem_alloc mem_free"
_OS = "chdir getcwd listdir mkdir remove rename rmdir sep stat statvfs sync uname unlink urandom"
_SYS = (
    "argv byteorder exit implementation maxsize modules path platform stderr stdin stdout version"
    " version_info"
)
_ONLY_ON_BOTH = {
    "collections": "OrderedDict deque namedtuple",
    "json": "dump dumps load loads",
    "random": "choice getrandbits randint random randrange seed uniform",
    "re": "compile match search sub",
    "select": "POLLERR POLLHUP POLLIN POLLOUT poll select",
    "struct": "calcsize pack pack_into unpack unpack_from",
}

RUNTIMES = {
    "micropython": Runtime(
        "MicroPython",
        modules=f"{_ON_BOTH} _thread cmath heapq platform".split(),
        hardware=[*BY_PLATFORM["micropython"], *U_NAMES],
        only={
            **_ONLY_ON_BOTH,
            "asyncio": "CancelledError Event Lock Loop StreamReader StreamWriter Task"
            " ThreadSafeFlag TimeoutError create_task current_task gather get_event_loop"
            " new_event_loop open_connection run sleep sleep_ms start_server wait_for wait_for_ms",
            "gc": f"{_GC} threshold",
            "math": f"{_MATH} {_MORE_MATH}",
            "os": f"{_OS} dupterm ilistdir mount umount",
            "sys": f"{_SYS} print_exception ps1 ps2",
            "time": "gmtime localtime mktime sleep sleep_ms sleep_us ticks_add ticks_cpu ticks_diff"
            " ticks_ms ticks_us time time_ns",
        },
    ),
    "circuitpython": Runtime(
        "CircuitPython",
        modules=(
            f"{_ON_BOTH} __future__ atexit codeop getpass locale traceback warnings zlib"
        ).split(),
        hardware=[*BY_PLATFORM["circuitpython"], "micropython"],
        only={
            **_ONLY_ON_BOTH,
            "gc": _GC,
            "math": _MATH,
            "os": f"{_OS} getenv utime",
            "sys": _SYS,
            "time": "localtime mktime monotonic monotonic_ns sleep struct_time time",
        },
        lacks="asyncio.ThreadSafeFlag",
    ),
    "linux": Runtime(
        "Python on Linux",
        modules=None,
        hardware=[*BY_PLATFORM["linux"], *(MODULES.keys() & BLINKA), "gpiozero", "smbus2"],
        only={},
        lacks="asyncio.ThreadSafeFlag asyncio.sleep_ms asyncio.wait_for_ms gc.mem_alloc gc.mem_free"
        " gc.threshold sys.print_exception time.sleep_ms time.sleep_us time.ticks_add"
        " time.ticks_cpu time.ticks_diff time.ticks_ms time.ticks_us",
    ),
}

HARDWARE = {name for runtime in RUNTIMES.values() for name in runtime.hardware}
HARDWARE -= set(ALSO_LIBRARIES)

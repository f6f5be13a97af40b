"""Real boards, as tables of facts. Subclass one to describe your own."""

from errno import EIO

__all__ = ["ESP32", "Board", "Pico", "PicoCircuitPython", "RaspberryPi"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


class Board:
    """The bench without a board, which allows whatever any board does."""

    name = "bench"
    runtime: "str | None" = None  # "micropython", "circuitpython" or "linux"
    platform: "str | None" = None  # sys.platform
    board_id = "simulated_bench"
    modules: "Sequence[str]" = ()  # of Python's own, beyond those that the runtime always has
    lacks: "Sequence[str]" = ()  # modules and their parts that only other boards have, by full name

    pins: "Sequence[int]" = range(64)
    prefixes: "Sequence[str]" = ("D", "GP", "GPIO", "IO")  # which make a number a name
    names: "Sequence[tuple[str, int]]" = ()  # SCL and SDA among them are the default I2C pins
    input_only: "Sequence[int]" = ()  # these have no pull resistors either
    reserved: "Sequence[int]" = ()  # wired to the board's own memory
    pulled_up: "Sequence[int]" = ()  # by a resistor on the board
    voltages: "Sequence[tuple[int, float]]" = ()  # that the board itself puts on pins

    adc_pins: "Sequence[int]" = range(64)
    adc_channels: "Sequence[int | str]" = (26, 27, 28, 29, "CORE_TEMP")  # ADC(0), ADC(1) and on

    # For each I2C peripheral: its number, its SCL pins and its SDA pins, the default ones first.
    i2c: "Sequence[tuple[int, Sequence[int], Sequence[int]]]" = ()
    i2c_options: "Sequence[tuple[str, Any]]" = ()  # keywords of sim.i2c.MachineI2C
    i2c_hertz: "int | None" = None  # where firmware has no say

    pwm_clock: "int | None" = None  # None is an ideal timer
    pwm_range: "tuple[float, float]" = (0, float("inf"))
    pwm_raises_below_range = True
    pwm_default: "tuple[int, int]" = (1000, 0)  # frequency and duty; at 0 Hz nothing comes out
    pwm_clamps_duty = True
    pwm_duty_needs_keyword = False
    pwm_whole_bits = False  # whether a period is always a power of two
    pwm_slices = 0  # timers that each serve a pair of neighbouring pins, round and round
    pwm_channels = 64
    pwm_frequencies = 64  # different ones at a time

    timers: "Sequence[int] | None" = None  # the numbers that machine.Timer takes; None is any
    threads = float("inf")  # besides the main one
    encoder_needs_neighbours = False
    longest_watchdog = float("inf")  # seconds
    resets_by_watchdog = False  # so that every reset reads as the watchdog's
    deep_sleep_holds_pins = False
    boot_seconds = 0.05  # assumed; from a reset to the script's first line
    driver_seconds = 0.131  # to import a driver after that: lt3966 as .mpy, on an emulated Pico
    cpu_hertz = 125_000_000
    heap = 200_000  # assumed; what gc.mem_free() says
    date: "str | None" = None  # at power-on; None is the desktop's
    reset_loses_date = False
    epoch = 1970


class _RP2040(Board):
    pins = range(30)
    names: "Sequence[tuple[str, int]]" = (("LED", 25),)
    voltages = ((24, 3.3), (29, 5 / 3))  # it runs from USB, and senses that
    adc_pins = (26, 27, 28, 29)
    i2c = (
        (0, (5, 1, 9, 13, 17, 21, 25, 29), (4, 0, 8, 12, 16, 20, 24, 28)),
        (1, (7, 3, 11, 15, 19, 23, 27), (6, 2, 10, 14, 18, 22, 26)),
    )
    pwm_clock = 125_000_000
    pwm_range = (7.5, 62_500_000)
    pwm_slices = 8
    reset_loses_date = True


class Pico(_RP2040):
    name = "pico"
    runtime = "micropython"
    platform = "rp2"
    lacks = (
        "machine.ADC.atten",
        "machine.ADC.read",
        "machine.ADC.read_uv",
        "machine.ADC.width",
        "machine.DEEPSLEEP_RESET",
        "machine.HARD_RESET",
        "machine.I2C.init",
        "machine.PWM.duty",
        "machine.RTC.init",
        "machine.RTC.memory",
        "machine.SOFT_RESET",
    )
    prefixes = ("GP", "GPIO")
    i2c_options = (("errno", EIO),)
    pwm_default = (0, 0)
    timers = (-1,)
    threads = 1
    longest_watchdog = 8.388
    resets_by_watchdog = True
    deep_sleep_holds_pins = True
    date = "2021-01-01"


class PicoCircuitPython(_RP2040):
    name = "pico-circuitpython"
    runtime = "circuitpython"
    platform = "RP2040"
    board_id = "raspberry_pi_pico"
    lacks = ("board.GP29", "board.I2C", "board.SPI", "board.UART", "watchdog.WatchDogMode.RAISE")
    prefixes = ("GP",)
    names = (
        ("SMPS_MODE", 23),
        ("VBUS_SENSE", 24),
        ("LED", 25),
        ("A0", 26),
        ("A1", 27),
        ("A2", 28),
        ("A3", 29),
        ("GP26_A0", 26),
        ("GP27_A1", 27),
        ("GP28_A2", 28),
        ("VOLTAGE_MONITOR", 29),
    )
    pwm_raises_below_range = False
    encoder_needs_neighbours = True
    longest_watchdog = 8
    date = "2000-01-01"


_ESP32_OUTPUTS = tuple(range(20)) + (21, 22, 23, 25, 26, 27, 32, 33)


class ESP32(Board):
    name = "esp32"
    runtime = "micropython"
    platform = "esp32"
    modules = ("socket", "ssl")
    lacks = ("machine.I2C.init", "machine.Pin.high", "machine.Pin.irq.flags", "machine.Pin.low")
    input_only = tuple(range(34, 40))
    pins = _ESP32_OUTPUTS + input_only
    prefixes = ("GPIO",)
    reserved = tuple(range(6, 12))
    pulled_up = (0,)
    adc_pins = (0, 2, 4, 12, 13, 14, 15, 25, 26, 27) + tuple(range(32, 40))
    adc_channels = ()
    i2c = (
        (0, (18,) + _ESP32_OUTPUTS, (19,) + _ESP32_OUTPUTS),
        (1, (25,) + _ESP32_OUTPUTS, (26,) + _ESP32_OUTPUTS),
    )
    pwm_clock = 80_000_000
    pwm_range = (1, 40_000_000)
    pwm_default = (5000, 32768)
    pwm_clamps_duty = False
    pwm_duty_needs_keyword = True
    pwm_whole_bits = True
    pwm_channels = 16
    pwm_frequencies = 8
    timers = (-1, 0, 1, 2, 3)
    cpu_hertz = 160_000_000
    date = "2000-01-01"
    epoch = 2000


class RaspberryPi(Board):
    name = "raspberry-pi"
    runtime = "linux"
    board_id = "RASPBERRY_PI_4B"
    lacks = ("board.STEMMA_I2C", "microcontroller.reset", "microcontroller.watchdog")
    pins = range(28)
    prefixes = ("D",)
    names = (
        ("SDA", 2),
        ("SCL", 3),
        ("CE1", 7),
        ("CE0", 8),
        ("MISO", 9),
        ("MOSI", 10),
        ("SCK", 11),
        ("SCLK", 11),
        ("TX", 14),
        ("TXD", 14),
        ("RX", 15),
        ("RXD", 15),
    )
    pulled_up = (2, 3)
    adc_pins = ()
    i2c = ((1, (3,), (2,)),)
    i2c_hertz = 100_000
    pwm_clock = 1_000_000  # made in software, to the microsecond at best
    pwm_range = (0.1, 10_000)


_BOARDS = (Pico, ESP32, PicoCircuitPython, RaspberryPi)
NAMES = tuple(board.name for board in _BOARDS)


def find(board: "str | type[Board] | None") -> "type[Board]":
    if board is None:
        return Board
    if isinstance(board, str):
        if board not in NAMES:
            raise ValueError(f"no board is called {board!r}: there are {', '.join(NAMES)}")
        return _BOARDS[NAMES.index(board)]
    if not (isinstance(board, type) and issubclass(board, Board)):
        raise TypeError(f"board is a name or a subclass of sim.boards.Board, not {board!r}")
    if board.runtime not in ("micropython", "circuitpython", "linux"):
        raise ValueError('the runtime of a board is "micropython", "circuitpython" or "linux"')
    for fact in dir(board):
        if not fact.startswith("_") and not hasattr(Board, fact):
            raise ValueError(f"{board.__name__} has a fact that no board has: {fact}")
    for fact in ("names", "voltages", "i2c_options"):
        if not _is_pairs(getattr(board, fact)):
            raise TypeError(f"{board.__name__}.{fact} must be a tuple of pairs: ((a, b), ...)")
    for fact in ("pins", "input_only", "reserved", "pulled_up", "adc_pins"):
        if isinstance(getattr(board, fact), int):
            raise TypeError(f"{board.__name__}.{fact} must be a tuple of pins, such as (12,)")
    return board


def _is_pairs(pairs: "Any") -> bool:
    return all(isinstance(pair, (tuple, list)) and len(pair) == 2 for pair in pairs)

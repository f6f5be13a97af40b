"""What a chip declares about itself. Values are in volts, amperes, hertz, seconds and °C."""

# The faults, as `events` names them.
OPEN = "open"
SHORT = "short"
OVER_VOLTAGE = "over-voltage"
OVER_CURRENT = "over-current"
OUTPUT_SHORT = "output short"
OVER_TEMPERATURE = "over-temperature"
UNDER_VOLTAGE = "under-voltage"
ALL_STRINGS_OFF = "all strings off"


class Facts:
    """Each chip has a subclass that fills these in from its datasheet."""

    name: str
    strings: int
    set_volts: float  # string current times the set resistor
    current_range: "tuple[float, float]"

    max_supply: float
    lockout_below: float
    starts_at: float
    forgets_below: float  # the supply at which a power-on reset happens

    enable_level: int
    floats_on: bool
    start_up_time: float
    shutdown_time: float  # a shorter disable clears nothing
    runs_until_shutdown = False  # or else it stops as soon as it is disabled

    frequency_range: "tuple[float, float] | None" = None
    min_duty = 0.0
    min_pulse = 0.0

    headroom: float  # on the pin of the string with the highest drop
    open_below: float  # on a string's pin
    short_above: float
    ovp_volts: float
    open_search_share = 1.0  # of `ovp_volts`: how far the output rises for a starved string
    lowest_output_share = 0.0  # of `ovp_volts`: how far down the output can regulate

    shuts_down_at: float
    cooled_at: float
    over_current_time = 0.0
    # How long start-up waits for a shorted output. None: no input switch, so no protection.
    output_short_time: "float | None" = None

    latching: "tuple[str, ...]"  # faults that outlast their cause, as OPEN and SHORT always do
    # Faults that stop the whole chip. Assumed: it stays lit through any other.
    stopping: "tuple[str, ...]"
    cleared_by_enable: "tuple[str, ...]"

"""Checks the keywords that describe a board. Most programs give none, and never load this."""


def check(
    chip: str,
    current: "tuple[float, float, float]",
    set_ohms: "float | None",
    start_up_time: "float | None",
    timer_steps: "int | None",
    minimum_duty_cycle: "int | None",
) -> None:
    """`current` is the chip's `set_ohms` times amperes, and its lowest and highest amperes."""
    if set_ohms is not None:
        gain, lowest, highest = current
        valid = isinstance(set_ohms, (int, float)) and set_ohms > 0
        if not (valid and lowest * 0.99999 <= gain / set_ohms <= highest * 1.00001):
            from ledctl import _explain

            raise _explain.bad_resistor(chip, set_ohms, gain, lowest, highest)
    for name, value, kind, lowest, highest in (
        ("start_up_time", start_up_time, float, 0, 10),
        ("timer_steps", timer_steps, int, 32, 1 << 24),
        ("minimum_duty_cycle", minimum_duty_cycle, int, 0, 0xFFFF),
    ):
        if not (value is None or (type(value) in (int, kind) and lowest <= value <= highest)):
            from ledctl import _arguments

            raise _arguments.bad_number(name, value, kind, lowest, highest)

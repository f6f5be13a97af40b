"""The lowest duty that gives a chip's smallest pulse, as far as it can be known without measuring.

A timer cuts each pulse down to whole counts, so that duty depends on the size of a count.
"""


def _duty_for(share: float, steps: int) -> int:
    """The lowest duty that gives this share of the period, on a timer of so many steps."""
    counts = int(share * steps + 0.999)
    return int(counts / steps * 0x10000 + 0.999)


def lowest_duties(
    hertz: float, pulse: "tuple[float, float, float]", steps: "int | None"
) -> "tuple[int, int, int]":
    """On an exact timer, on an ESP8266's, and on this one, if need be without knowing its steps.

    :param pulse: the chip's limit in seconds and as a share of the period, and the seconds
        that it is specified for
    """
    seconds, share, specified = pulse
    # One hertz more, because a frequency is rounded down as it is read.
    padded = max(seconds * (hertz + 1), share)
    exact = _duty_for(padded, 0x10000)
    lowest = max(round(specified * hertz * 0xFFFF), exact)
    # An ESP8266 has 10 bits up to 1 kHz, and then cuts the pulse to whole microseconds, which its
    # read-back hides.
    ten_bits = 0
    if hertz <= 1000:
        period = int(1e6 / hertz)
        microseconds = int(max(seconds * 1e6, share * period) + 0.999)
        ten_bits = _duty_for(microseconds / period, 1024)
    if steps:
        lowest = max(lowest, _duty_for(padded, steps), ten_bits if 1023 <= steps <= 1024 else 0)
        return exact, ten_bits, lowest
    # Be safe on timers whose counts may not show. An nRF rounds down, to at most 32,767 counts of
    # 16 MHz / 2^n.
    steps = int(16_000_000 // hertz)
    while steps > 32767:
        steps //= 2
    share = max(seconds * hertz, share)
    # Finer ones lose up to a count, of 15 bits or 48 MHz. At a round frequency the pulse is whole
    # counts, except on a Pico, which is off by half a count of 16 bits at most. An odd prescaler
    # could still leave it a count short, which `timer_steps` avoids.
    loss = max(1 / 32768, hertz / 48e6) if 20_000 % hertz else 9e-6
    return exact, ten_bits, max(lowest, _duty_for(share, steps), _duty_for(share + loss, 0x10000))

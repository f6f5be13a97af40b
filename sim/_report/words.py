"""Figures, as the summary writes them."""

_MOST_BYTES = 12


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def hex_bytes(data: bytes) -> str:
    return data[:_MOST_BYTES].hex(" ") + (" ..." if len(data) > _MOST_BYTES else "")


def percent(share: float) -> str:
    return f"{share * 100:.3g} %"


def hertz(frequency: float) -> str:
    return f"{frequency:.0f} Hz" if frequency >= 10 else f"{frequency:.2g} Hz"


def milliamperes(amperes: float) -> str:
    return f"{amperes * 1000:.1f} mA" if amperes >= 0.001 else f"{amperes * 1000:.2g} mA"

"""One owner for each pin."""

from __future__ import annotations

from sim._processor import Processor
from sim.wire import Wire


def claim(processor: Processor, wire: Wire, owner: object) -> None:
    """Take a pin from its last owner, which may be left from an earlier run of the firmware."""
    previous = processor.owned.get(("owner", wire.name))
    processor.owned["owner", wire.name] = owner
    if previous is not None:
        previous.deinit()

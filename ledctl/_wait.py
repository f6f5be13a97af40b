"""Apart from `fade`, because CircuitPython on a SAMD21 cannot compile `async`."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


async def repeat(step: "Callable[[], bool]", seconds: float, finish: "Callable[[], None]") -> None:
    try:
        while step():
            await asyncio.sleep(seconds)
    finally:
        finish()

"""gpiozero is optional and slow to import, so it is put on the bench only once it is there."""

from __future__ import annotations

import sys
import time

from sim.host._patches import Patches


class GpiozeroWatch:
    """Call it whenever gpiozero may have been imported."""

    def __init__(self, patches: Patches) -> None:
        self._patches = patches
        self._device: object = None

    def __call__(self) -> None:
        device = getattr(sys.modules.get("gpiozero"), "Device", None)
        if device is None or device is self._device or not isinstance(device, type):
            return
        self._device = device
        self._patches.set(device, "pin_factory", None)
        self._patches.set(device, "ensure_pin_factory", staticmethod(_ensure_pin_factory))
        for name, module in list(sys.modules.items()):
            if name.startswith("gpiozero.") and "sleep" in vars(module):  # it has the real one
                self._patches.set(module, "sleep", time.sleep)


def _ensure_pin_factory() -> None:
    from sim.host._platforms.linux._gpiozero_pins import ensure_pin_factory

    ensure_pin_factory()

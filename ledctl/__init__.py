"""Helpers for LED drivers that have pins instead of a bus, and fades and groups for any light.

Import the module of the chip that you have, such as `ledctl.pt4112`, or `ledctl.fade` or
`ledctl.group`.
"""

__version__ = "0.1.0"

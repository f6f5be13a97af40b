"""Freezes lt3966 and ledctl into MicroPython's firmware: include() this in a board's manifest."""

import json

# The files that mip installs. `package("lt3966")` would take in host/, which does not compile.
with open("package.json") as listing:
    for _, source in json.load(listing)["urls"]:
        module(source)  # noqa: F821  # MicroPython's build supplies it

"""Tables and JSON on stdout, and everything else on stderr."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence

from ledctl.host.quantity import format_quantity


def show(as_json: bool, data: object, lines: Sequence[str]) -> None:
    print(json.dumps(data, indent=2) if as_json else "\n".join(lines))


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def cell(value: float | None, unit: str) -> str:
    return "-" if value is None else format_quantity(value, unit)

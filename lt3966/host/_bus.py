"""Opening the I2C bus, and saying what to do when that fails."""

from __future__ import annotations

import contextlib
import glob
import io
import warnings
from typing import Any

from ._exit import UnreachableError

_ENABLE = "enable I2C (on a Raspberry Pi: sudo raspi-config, Interface Options)"
_JOIN_GROUP = "join the i2c group (sudo usermod -aG i2c $USER) and log in again"
_SIMULATE = "with no hardware, try: python -m sim run -m lt3966 status"


def open_numbered(number: int) -> Any:
    path = f"/dev/i2c-{number}"
    try:
        import smbus2

        return smbus2.SMBus(number)
    except ImportError as error:  # it needs fcntl, which Windows lacks
        raise UnreachableError(f"--bus needs Linux and the smbus2 package ({error})") from None
    except FileNotFoundError:
        raise UnreachableError(f"{path} does not exist; {_other_buses()}") from None
    except PermissionError:
        raise UnreachableError(f"no permission to open {path}; {_JOIN_GROUP}") from None
    except OSError as error:
        raise UnreachableError(f"{path} is not a usable I2C bus ({error}); check --bus") from None


def open_default() -> Any:
    # Blinka prints and warns while it probes, and fails with almost any kind of exception.
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            import board

            make_bus = board.I2C
        except PermissionError as error:
            raise UnreachableError(
                f"Blinka has no permission for this board ({error}); {_JOIN_GROUP}, or use --bus N"
            ) from None
        except (Exception, SystemExit) as error:
            raise UnreachableError(
                f"Blinka has no I2C bus for this computer ({_gist(error)}); {_other_buses()}"
            ) from None
        try:
            return make_bus()
        except PermissionError:
            raise UnreachableError(f"no permission to open the I2C bus; {_JOIN_GROUP}") from None
        except Exception as error:
            raise UnreachableError(
                f"cannot open the board's I2C bus ({_gist(error)}); {_other_buses()}"
            ) from None


def _other_buses() -> str:
    numbers = sorted((path.rpartition("-")[2] for path in glob.glob("/dev/i2c-*")), key=len)
    if numbers:
        return f"{_ENABLE}, or choose " + " or ".join(f"--bus {number}" for number in numbers)
    return f"{_ENABLE}, then name the bus with --bus N if need be; {_SIMULATE}"


def _gist(error: BaseException) -> str:
    first_line = str(error).strip().partition("\n")[0].strip()
    return f"{type(error).__name__}: {first_line}" if first_line else type(error).__name__

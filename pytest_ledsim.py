"""Fixtures that put a test on a simulated bench.

pytest loads this in every project, and `sim` may be that project's own. So it stands outside the
package, and imports none of it until a test asks for a fixture.
"""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Generator, Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from sim.bench import Bench
    from sim.host._running.fixture import Firmware

_TRACE_LINES = 20
_PATCHES = "_sim_patches"


@contextlib.contextmanager
def _pythons_own_modules() -> Iterator[None]:
    """For our imports, which must not find a project's namesake of one."""
    sys.path.insert(0, os.path.dirname(contextlib.__file__))
    try:
        yield
    finally:
        del sys.path[0]


def _namesake() -> str | None:
    """The file of the imported `sim`, if that is someone else's."""
    file: str | None = getattr(sys.modules.get("sim"), "__file__", None)
    if file and os.path.exists(os.path.join(os.path.dirname(file), "_bench", "state.py")):
        return None
    return file


@contextlib.contextmanager
def _simulators_modules() -> Iterator[None]:
    with _pythons_own_modules():
        __import__("sim")
        if file := _namesake():
            needs = "this fixture needs the `sim` package of led-drivers"
            pytest.fail(f"{needs}, but `import sim` finds {file}: rename that", pytrace=False)
        yield


@pytest.fixture
def bench() -> Bench:
    """A fresh `Bench.default()`. Define your own `bench` fixture for other wiring."""
    with _simulators_modules():
        from sim.bench import Bench

    return Bench.default()


@pytest.fixture
def simulated(bench: Bench, request: pytest.FixtureRequest) -> Iterator[SimpleNamespace]:
    """Virtual time, and the board modules on `bench`: import them, or use `simulated.board`."""
    with _simulators_modules():
        from sim.host._patches import Patches
        from sim.host._platforms.modules import MODULES
        from sim.host._simulate import new_processor, switched_on

    patches = Patches()
    setattr(request.node, _PATCHES, patches)
    with switched_on(new_processor(bench), patches):
        yield SimpleNamespace(**MODULES)


@pytest.fixture
def machine_i2c(simulated: SimpleNamespace) -> Any:
    """The bench's bus as a `machine.I2C`, in virtual time."""
    return simulated.machine.I2C(0)


@pytest.fixture
def busio_i2c(simulated: SimpleNamespace) -> Any:
    """The bench's bus as a `busio.I2C`, in virtual time."""
    from sim.host._platforms.circuitpython._i2c import default_i2c

    return default_i2c()


@pytest.fixture
def smbus(simulated: SimpleNamespace) -> Any:
    """The bench's bus as an `smbus2.SMBus`, in virtual time."""
    import smbus2

    return smbus2.SMBus(1)


@pytest.fixture
def firmware(simulated: SimpleNamespace, request: pytest.FixtureRequest) -> Iterator[Firmware]:
    """Runs files on the bench: `firmware.run(path, seconds=2)` and `firmware.load(path)`."""
    with _simulators_modules():
        from sim._mcu.processor import running
        from sim.host._running.fixture import Firmware

    with contextlib.ExitStack() as cleanup:
        yield Firmware(running(), request.path.parent, cleanup)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests() -> None:
    # pytest is about to import `code` for its debugger, and would run a project's own code.py.
    with _pythons_own_modules():
        __import__("code")


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_teardown(item: pytest.Item) -> Generator[None, Any, None]:
    yield
    # `mocker` and `monkeypatch` may end after the simulation, and put its functions back.
    if hasattr(item, _PATCHES):
        getattr(item, _PATCHES).undo()
        delattr(item, _PATCHES)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if not report.failed or "sim._bench.state" not in sys.modules or _namesake():
        return
    from sim.bench import Bench

    used = (getattr(item, "funcargs", None) or {}).get("bench")
    if isinstance(used, Bench):
        from sim._report.summary import failure_sections

        report.sections.extend(failure_sections(used, _TRACE_LINES))

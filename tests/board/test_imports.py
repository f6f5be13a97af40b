"""Who may import whom."""

import ast

import pytest

from benchmarks.bundle import ROOT

PACKAGES = {"lt3966", "ledctl", "sim"}
# Imported only for an smbus2 bus, or where there are threads. The boards' bundles lack them.
HOST_ONLY = {"lt3966.host._ports", "lt3966.host._locks", "lt3966.host._shared_cache"}
SOURCES = [
    file.relative_to(ROOT) for name in sorted(PACKAGES) for file in (ROOT / name).rglob("*.py")
]


def imports(source):
    for node in ast.walk(ast.parse((ROOT / source).read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = node.module if node.level == 0 else source.parts[0] + "." + (node.module or "")
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_the_packages_are_independent_and_board_code_needs_no_host_code():
    assert len(SOURCES) > 50
    for source in SOURCES:
        on_host = "host" in source.parts or source.name == "__main__.py"
        for name in imports(source):
            if name[0] in PACKAGES - {source.parts[0]}:
                assert (source.parts[:2], name[:2]) == (("lt3966", "host"), ["ledctl", "host"])
            assert on_host or "host" not in name or ".".join(name[:3]) in HOST_ONLY, source
            if not on_host and source.parts[0] != "sim":
                assert name[0] not in ("board", "machine"), source


def test_the_basic_driver_imports_nothing_of_ours():
    assert {name[0] for name in imports("lt3966/basic.py")} == {"time", "micropython", "typing"}


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        (
            "from lt3966 import LT3966; LT3966(idle.MachineBus()).channels[0].duty_cycle = 9",
            "lt3966 lt3966._cache lt3966._channel lt3966._faults lt3966._inspector lt3966._layout "
            "lt3966._link lt3966._platform lt3966._writer lt3966.errors",
        ),
        (
            "from ledctl.ht7945 import HT7945; HT7945(idle.PWM()).duty_cycle = 9",
            "ledctl ledctl._backlight ledctl._pins ledctl._platform ledctl._pulse "
            "ledctl._timer ledctl.ht7945",
        ),
    ],
)
def test_a_board_loads_only_what_it_uses(run_micropython, lib, program, expected):
    loaded = run_micropython(lib, "-c", f"import idle, sys; {program}; print(*sorted(sys.modules))")
    assert loaded.split() == ["idle", *expected.split()]

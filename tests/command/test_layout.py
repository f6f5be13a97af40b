"""The commands stand above what they share."""

import re
from pathlib import Path

import pytest

HOST = Path(__file__).parents[2] / "lt3966" / "host"


@pytest.mark.parametrize(
    ("folder", "above"),
    [("_chip", "_text|_commands"), ("_text", "_commands"), ("_commands", "_commands")],
)
def test_nothing_imports_a_command_or_a_layer_above_it(folder, above):
    sources = [*(HOST / folder).rglob("*.py")]
    assert len(sources) > 3
    for source in sources:
        imports = re.findall(r"^ *(?:from|import) .*", source.read_text("utf-8"), re.M)
        is_inside_a_command = source.parent.parent.name == "_commands"
        may_use_siblings = is_inside_a_command or source.name == "__init__.py"
        relative = r"from \.\." if may_use_siblings else r"from \."
        assert [line for line in imports if re.search(f"{above}|{relative}", line)] == [], source

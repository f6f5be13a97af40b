"""The manual's Python runs, its links lead somewhere, and its reference is whole."""

import inspect
import re
import subprocess
import sys

import pytest

import lt3966
from benchmarks.bundle import ROOT
from ledctl.fade import Fader
from ledctl.group import Group
from ledctl.pt16972 import PT16972
from lt3966 import errors, multi

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SNIPPETS = {
    f"{page.stem}-{number}": code
    for page in PAGES
    for number, code in enumerate(
        re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), start=1
    )
}
TEST_FILES = [name for name, code in SNIPPETS.items() if "def test_" in code]


@pytest.mark.parametrize("name", [name for name in SNIPPETS if name not in TEST_FILES])
def test_a_snippet_runs(bench, firmware, tmp_path, monkeypatch, name):
    monkeypatch.chdir(ROOT)
    (tmp_path / "snippet.py").write_text(SNIPPETS[name], "utf-8")
    firmware.run(tmp_path / "snippet.py", seconds=5)
    assert not bench.misuse


@pytest.mark.parametrize("name", TEST_FILES)
def test_a_snippet_of_tests_passes(tmp_path, name):
    file = tmp_path / "test_snippet.py"
    file.write_text(SNIPPETS[name], "utf-8")
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", file]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_in_the_readme_and_its_links_exist(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_link_to_a_section_finds_its_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", page.read_text("utf-8")):
        text = (page.parent / (file or page.name)).read_text("utf-8").lower()
        headings = [re.sub(r"[^\w -]", "", each) for each in re.findall(r"^#+ (.*)", text, re.M)]
        assert anchor in [heading.replace(" ", "-") for heading in headings], file


def test_the_reference_names_all_that_is_public(simulated, machine_i2c):
    led = lt3966.LT3966(machine_i2c)
    light = PT16972(simulated.machine.PWM(simulated.machine.Pin(5)))
    objects = (led, led.channels[0], led.adc, led.adc.channels[0], light, Fader(light))
    objects += (Group([light]),)
    names = {name for thing in objects for name in dir(thing) if not name.startswith("_")}
    names |= {*lt3966.__all__, *multi.__all__, *dict(inspect.getmembers(errors, inspect.isclass))}
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in names if not re.search(rf"[`.]{name}\b", reference)] == []

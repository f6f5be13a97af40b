"""An error in a task is not lost."""

import asyncio
import gc

import pytest

BROKEN = """
import asyncio, sys

async def broken():
    await asyncio.sleep(1)
    raise KeyError("knob")

async def main():
    {}
    await asyncio.sleep(2)
    print("later", file=sys.stderr)
    {}

asyncio.run(main())
"""
KEPT = "global task; task = asyncio.create_task(broken())"
ENDLESS = "await asyncio.sleep(1000)"


@pytest.mark.parametrize(
    "start",
    [
        KEPT,
        "asyncio.create_task(broken())",
        KEPT.replace("create_task", "gather"),
        KEPT.replace("create_task", "shield"),
    ],
)
@pytest.mark.parametrize("end", [ENDLESS, "pass"])
def test_it_is_printed_once_when_it_happens_and_the_run_fails(run, start, end):
    result = run(BROKEN.format(start, end), "--for", "5")
    assert result.status == 1
    assert result.err.count("KeyError: 'knob'") == 1
    assert result.err.index("KeyError: 'knob'") < result.err.index("later")


def test_it_fails_the_test_with_its_own_exception(firmware, write):
    with pytest.raises(KeyError, match="knob"):
        firmware.run(write("main.py", BROKEN.format(KEPT, ENDLESS)), seconds=5)


def test_it_fails_a_test_that_runs_the_loop_itself(simulated):
    async def broken():
        raise KeyError("knob")

    async def main():
        task = asyncio.create_task(broken())
        await asyncio.sleep(1)
        return task

    with pytest.raises(KeyError, match="knob"):
        asyncio.run(main())


@pytest.mark.parametrize(
    "start",
    [
        "await asyncio.gather(broken(), return_exceptions=True)",
        "try: await asyncio.gather(broken(), broken())\n    except KeyError: pass",
        "try: await asyncio.wait_for(asyncio.create_task(broken()), 5)\n    except KeyError: pass",
        "(await asyncio.wait([asyncio.create_task(broken())]))[0].pop().exception()",
        "asyncio.get_event_loop().set_exception_handler(lambda *_: None); " + KEPT,
    ],
)
def test_an_error_that_the_program_handles_is_its_own_business(run, start):
    result = run(BROKEN.format(start, ENDLESS), "--for", "5", "--quiet")
    assert (result.status, result.err) == (0, "later\n")


def test_a_task_that_is_awaited_late_does_not_fail_the_run(run):
    assert run(BROKEN.format(KEPT, "try: await task\n    except KeyError: pass")).status == 0


def test_the_garbage_collector_does_not_report_it_again(run, caplog):
    run(BROKEN.format(KEPT, ENDLESS), "--for", "5")
    gc.collect()
    assert not caplog.records


HANDLER = """
import machine, micropython, time
while True:
    try:
        {}
        time.sleep(1)
    except {}:
        time.sleep(1)
"""


@pytest.mark.parametrize("caught", ["Exception", "OSError"])
@pytest.mark.parametrize(
    "start",
    [
        "machine.Timer(period=100, mode=0, callback=lambda _: 1 / 0)",
        "machine.Pin(2).irq(lambda _: 1 / 0)",
        "micropython.schedule(lambda _: 1 / 0, None)",
    ],
)
def test_the_main_program_cannot_swallow_a_handlers_error(run, start, caught):
    result = run(HANDLER.format(start, caught), "--for", "5", "--input", "press 2 at 0.5 to 1")
    assert (result.status, result.err.count("ZeroDivisionError")) == (1, 1)


def test_what_is_made_before_the_loop_runs_belongs_to_it(run):
    source = """
        import asyncio
        pressed = asyncio.Event()
        async def wait():
            await pressed.wait()
            raise KeyError("knob")
        async def press():
            await asyncio.sleep(1)
            pressed.set()
        both = asyncio.gather(wait(), press())
        asyncio.get_event_loop().run_forever()
        """
    result = run(source, "--for", "2")
    assert (result.status, result.err.count("KeyError: 'knob'")) == (1, 1)

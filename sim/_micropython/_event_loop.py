"""Puts MicroPython's own asyncio on the bench's clock."""

from sim._mcu.processor import running

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MILLISECOND = 1_000_000
# Native code stamps a task that is ready with the real ticks, which must so lie in the past.
_LEAD_MS = 1 << 27


def follow_bench(core: "Any", real_time: "Any") -> None:
    """`core` is `asyncio.core`, imported while `time` was still the real one."""
    origin = real_time.ticks_add(real_time.ticks_ms(), _LEAD_MS)
    wait_for_real = core.IOQueue.wait_io_event

    def ticks() -> "Any":
        running().poll()
        return real_time.ticks_add(origin, running().clock.ns // _MILLISECOND)

    def wait_io_event(queue: "Any", milliseconds: int) -> None:
        wait_for_real(queue, 0)
        task = core._task_queue.peek()
        if milliseconds > 0 and real_time.ticks_diff(task.ph_key, origin) >= 0:
            processor = running()
            processor.doze(milliseconds * _MILLISECOND - processor.clock.ns % _MILLISECOND)
        while not core._task_queue.peek():  # only an interrupt can wake a task now
            running().doze(_MILLISECOND)
            wait_for_real(queue, 0)

    def report(loop: object, context: "dict[str, Any]") -> None:
        running().errors.add(context["exception"], context["message"])

    core.Loop.default_exception_handler = report
    core.ticks = ticks
    core.IOQueue.wait_io_event = wait_io_event

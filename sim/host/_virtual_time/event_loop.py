"""An event loop on the bench's clock, and the names that boards add to asyncio."""

from __future__ import annotations

import asyncio
import selectors
import time
from collections.abc import Awaitable, Coroutine
from typing import Any

from sim._mcu.processor import Processor, running
from sim.clock import to_ns
from sim.host._patches import Patches
from sim.host._virtual_time.swallowed_limit import close_coroutine
from sim.pins._hardware import integer

_LONGEST_WAIT = 1.0  # seconds; the loop simply asks again


class _Selector(selectors.DefaultSelector):
    def __init__(self, processor: Processor) -> None:
        super().__init__()
        self._processor = processor

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        processor = self._processor
        is_quiet = processor.clock.next_timer_ns is None and not processor.threads.workers
        if timeout is None and processor.limit.ns is None and is_quiet:
            return super().select(_LONGEST_WAIT)  # only the real world can wake a task now
        ready = super().select(0)
        if ready or timeout == 0:
            processor.poll()
        else:  # whatever happens on the bench may wake a task, through an interrupt
            processor.doze(max(1, to_ns(_LONGEST_WAIT if timeout is None else timeout)))
        return ready


class _Loop(asyncio.SelectorEventLoop):
    def __init__(self, processor: Processor) -> None:
        self._processor = processor
        self._cut_short = False
        self._tasks: set[asyncio.Future[Any]] = set()  # running, or only just done
        self._reported: set[asyncio.Future[Any]] = set()
        super().__init__(_Selector(processor))
        self._clock_resolution = 1e-6  # a float of many hours has no nanoseconds left

    def time(self) -> float:
        return self._processor.clock.now

    def create_task(self, coro: Any, **options: Any) -> asyncio.Task[Any]:
        task = super().create_task(_as_coroutine(coro), **options)
        self.watch(task)
        return task

    def watch(self, task: asyncio.Future[Any]) -> None:
        """Report its failure, unless something awaits it."""
        self._tasks.add(task)
        task.add_done_callback(self._task_done)

    def default_exception_handler(self, context: dict[str, Any]) -> None:
        error, task = context.get("exception"), context.get("future")
        if not isinstance(error, Exception) or Processor.current is not self._processor:
            super().default_exception_handler(context)
        else:
            is_lost = (lambda: _is_unheard(task)) if task in self._tasks else None
            self._processor.errors.add(error, context["message"], is_lost)

    def call_exception_handler(self, context: dict[str, Any]) -> None:
        if context.get("future") in self._reported:  # this is the garbage collector finding it
            return
        halted = self._cut_short or self._processor.limit.halts
        if not halted or isinstance(context.get("exception"), Exception):  # the firmware's own bug
            super().call_exception_handler(context)

    def close(self) -> None:
        for task in self._tasks.copy():
            self._report(task)
        if self._processor.limit.halts and not self.is_closed():
            self._cut_short = True
            # Left to the garbage collector, their clean-up would reach the bench later on.
            asyncio._set_running_loop(self)
            try:
                for task in asyncio.all_tasks(self):
                    close_coroutine(task.get_coro())
            finally:
                asyncio._set_running_loop(None)
        super().close()
        if not self._processor.limit.has_runner:  # no run is there to fail
            self._processor.errors.raise_first()

    def _task_done(self, task: asyncio.Future[Any]) -> None:
        if _is_unheard(task):  # whoever awaits it, even through wait(), hears within three rounds
            self.call_soon(self.call_soon, self.call_soon, self._report, task)
        else:
            self._tasks.discard(task)

    def _report(self, task: asyncio.Future[Any]) -> None:
        if _is_unheard(task):
            error = task._exception  # exception() would count as heard
            if isinstance(error, Exception):
                message = "Task exception wasn't retrieved"
                self.call_exception_handler(
                    {"message": message, "exception": error, "future": task}
                )
                self._reported.add(task)
        self._tasks.discard(task)


class _OpenLoop:
    loop: _Loop | None = None


def _is_unheard(task: Any) -> bool:
    """Whether it has failed, and nothing has asked for its result."""
    return bool(task._log_traceback)


class ThreadSafeFlag:
    """An event that waiting for clears."""

    def __init__(self) -> None:
        self._set = False
        self._waiter: asyncio.Future[None] | None = None

    def set(self) -> None:
        self._set = True
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)

    def clear(self) -> None:
        self._set = False

    async def wait(self) -> None:
        if not self._set:
            self._waiter = asyncio.get_running_loop().create_future()
            await self._waiter
        self._set = False


def patch_asyncio(patches: Patches) -> None:
    # A loop that is not ours waits in real time, so with a virtual clock it would wait for ever.
    patches.set(asyncio.BaseEventLoop, "time", staticmethod(time.monotonic))
    patches.set(asyncio.events, "new_event_loop", _while_simulating("new_event_loop", _new_loop))
    patches.set(asyncio, "new_event_loop", asyncio.events.new_event_loop)
    patches.set(asyncio, "get_event_loop", _while_simulating("get_event_loop", _get_loop))
    for name in {"get_event_loop", "_get_event_loop"} & set(vars(asyncio.events)):
        patches.set(asyncio.events, name, _event_loop)  # what gather() and Event() ask
    patches.set(asyncio, "create_task", _while_simulating("create_task", _create_task))
    patches.set(asyncio, "run", _while_simulating("run", _taking_gather(asyncio.run)))
    for name in ("gather", "shield"):
        patches.set(asyncio, name, _watched(getattr(asyncio, name)))
    patches.set(asyncio, "sleep_ms", _sleep_ms)
    patches.set(asyncio, "wait_for_ms", _wait_for_ms)
    patches.set(asyncio, "ThreadSafeFlag", ThreadSafeFlag)


def close_loop(processor: Processor) -> None:
    """Close the event loop, if the firmware left one open."""
    kept = processor.volatile.get(_OpenLoop)
    loop, kept.loop = kept.loop, None
    if loop is not None and not loop.is_running():
        loop.close()


def _while_simulating(name: str, virtual: Any) -> object:
    real = getattr(asyncio, name)
    return lambda *args, **kwargs: (virtual if Processor.current else real)(*args, **kwargs)


def _watched(real: Any) -> object:
    """These take a task's error over into a future, which the firmware may never await."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        future = real(*arguments, **keywords)
        if isinstance(loop := future.get_loop(), _Loop):
            loop.watch(future)
        return future

    return call


def _taking_gather(run: Any) -> object:
    return lambda main, **options: run(_as_coroutine(main), **options)


def _as_coroutine(work: Any) -> Any:
    """On a microcontroller `gather()` makes a coroutine, which `run()` and `create_task()` take."""

    async def gathered() -> Any:
        return await work

    is_gather = isinstance(work, asyncio.Future) and not isinstance(work, asyncio.Task)
    processor = Processor.current
    return gathered() if is_gather and processor and processor.board.runtime != "linux" else work


def _new_loop() -> asyncio.AbstractEventLoop:
    """A board has one loop, so tasks made before `asyncio.run()` run along with it."""
    processor = running()
    kept = processor.volatile.get(_OpenLoop)
    if kept.loop is None or kept.loop.is_closed() or kept.loop.is_running():
        kept.loop = _Loop(processor)
    return kept.loop


def _get_loop() -> asyncio.AbstractEventLoop:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return _new_loop()


def _event_loop(stacklevel: int = 0) -> asyncio.AbstractEventLoop:
    return asyncio.get_event_loop()


def _create_task(coroutine: Coroutine[Any, Any, Any], **options: Any) -> asyncio.Task[Any]:
    return _get_loop().create_task(coroutine, **options)


def _sleep_ms(milliseconds: int) -> Awaitable[None]:
    return asyncio.sleep(integer(milliseconds, "the time in milliseconds") / 1000)


def _wait_for_ms(awaitable: Awaitable[Any], milliseconds: int) -> Awaitable[Any]:
    return asyncio.wait_for(awaitable, integer(milliseconds, "the time in milliseconds") / 1000)

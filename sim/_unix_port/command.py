"""`python -m sim run --micropython`, from where the real interpreter takes over."""

import sys

import vfs  # type: ignore[import-not-found]

from sim._errors import BAD_USAGE, FAILED, INTERRUPTED, PIPE_CLOSED, InputError
from sim._mcu.processor import Processor
from sim._mcu.threads import STAYS
from sim._report.advice import advice
from sim._report.closing import closing_lines
from sim._report.summary import Summary, lt3966_addresses
from sim._scenario.bench_setup import make_bench, never_reached
from sim._unix_port import heap_lock
from sim._unix_port.board import choose_libraries, forget_imports, run_through_resets, switch_on
from sim._unix_port.built_ins import replace_built_ins
from sim._unix_port.host_link import HostLink, say
from sim._unix_port.stuck import Stuck, Watch
from sim._unix_port.tracebacks import MOUNT_POINT, PACKAGES, format_traceback, hints, place
from sim.lt3966 import describe
from sim.pins._rules import UnknownPinError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO, NoReturn

    from sim.bench import Bench
    from sim.i2c import Message

_EPIPE = 32


def main(job: "dict[str, Any]", link: "BinaryIO") -> None:
    """`job` comes from `sim.host._command.on_micropython`."""
    host = HostLink(link)
    for package in ("lt3966", "ledctl"):
        vfs.mount(vfs.VfsPosix(f"{PACKAGES}/{package}"), f"{MOUNT_POINT}/{package}")
    try:
        bench = make_bench(job["scenario"], lambda path: _load_bench(path, job["bench_folder"]))
        if bench.board.runtime not in (None, "micropython"):
            raise InputError(f"--bench: the {bench.board.name} does not run MicroPython")
        code = _compile(job["path"])
        run = _Run(job, bench, host)
    except InputError as error:
        say(f"sim: {error}")
        host.exit(BAD_USAGE)
    except SyntaxError as error:
        say(format_traceback(error))
        host.exit(FAILED)
    run.start(code)


def _compile(path: str) -> "Any":
    with open(path) as file:
        return compile(file.read(), path, "exec")


def _import_from(folder: str) -> None:
    """In a board's order. What the user has copied there wins over the installed drivers."""
    sys.path[:] = [folder, ".frozen", folder + "/lib", MOUNT_POINT]


def _load_bench(path: str, folder: str) -> "dict[str, Any]":
    names = {"__name__": "__bench__", "__file__": path}
    before = list(sys.modules)
    _import_from(folder)
    try:
        exec(_compile(path), names)
    except (Exception, SystemExit) as error:
        note = " (with --micropython, the bench file runs on MicroPython too)"
        note = note if isinstance(error, (ImportError, SyntaxError)) else ""
        raise InputError(f"{place(error)}{type(error).__name__}: {error}{note}")
    forget_imports(before)
    return names


class _Run:
    def __init__(self, job: "dict[str, Any]", bench: "Bench", host: HostLink) -> None:
        self._job = job
        self._bench = bench
        self._host = host
        self._summary = Summary(bench)
        processor = self._processor = Processor(bench)
        processor.errors.show = lambda error: say(format_traceback(error))
        processor.call_with_heap_locked = heap_lock.call_locked
        processor.bench_state.wiring.for_each_wire(lambda wire: wire.watch(self._note_imports))
        if job["trace"]:
            self._show_trace()
        heap_lock.add_gates(job["keywords"])
        replace_built_ins(bench.board)
        sys.path[:] = [".frozen"]
        switch_on(processor)
        self._watch = Watch(processor, host, self._end)

    def start(self, code: "Any") -> None:
        try:
            self._processor.limit.end_after(self._job["seconds"])
            stopped = run_through_resets(self._processor, lambda: self._boot(code))
        except BaseException as error:
            self._end(error)
        self._end(None, stopped)

    def _boot(self, code: "Any") -> None:
        job, processor = self._job, self._processor
        self._watch.new_program()
        _import_from(job["folder"])
        choose_libraries(processor)
        sys.argv[:] = job["arguments"]
        try:
            exec(code, {"__name__": "__main__", "__file__": job["path"]})
        except SystemExit as stop:
            if processor.limit.halts:  # it is the halt, or the firmware's answer to that
                return
            if stop.args and stop.args[0] not in (None, 0):
                raise
        finally:
            heap_lock.unlock()
            self._note_imports()
        if job["seconds"] is not None:
            processor.run_on()
        processor.threads.outlast(STAYS)
        processor.check()

    def _end(self, error: "BaseException | None", stopped: bool = False) -> "NoReturn":
        """Report and exit. The firmware may still be on the stack, if it is stuck."""
        status = FAILED
        try:
            heap_lock.unlock()
            self._watch.is_on = False
            self._note_imports()
            if isinstance(error, SystemExit) and self._processor.limit.halts:
                error, stopped = None, True
            status = self._report(error, stopped)
        except BaseException as late:  # from a callback of the bench file, or a second Ctrl-C
            say(format_traceback(late))
        self._host.exit(status)

    def _report(self, error: "BaseException | None", stopped: bool) -> int:
        bench, processor = self._bench, self._processor
        now = bench.clock.now
        processor.switch_off()
        processor.limit.end_after(None)
        error = error or processor.errors.first()
        status, ending = self._judge(error) if error else (0, "stopped" if stopped else "ended")
        if ending == "ended":
            processor.settle()
        if ending and not self._job["quiet"]:
            ending = f"{ending} after {now:.3f} simulated s"
            say(*closing_lines(bench, self._summary, status, ending))
        for line in never_reached(self._job["scenario"], bench):
            say(line)
        return status

    def _judge(self, error: BaseException) -> "tuple[int, str]":
        """Say what went wrong. Return the exit status, and the ending if it has a summary."""
        if isinstance(error, SystemExit):
            code = error.args[0] if error.args else None
            if code is None or isinstance(code, int):
                return code or 0, "ended"
            say(str(code))
            return FAILED, "ended"
        if isinstance(error, KeyboardInterrupt):
            return INTERRUPTED, "interrupted"
        if isinstance(error, OSError) and error.errno == _EPIPE:
            return PIPE_CLOSED, ""
        if isinstance(error, UnknownPinError):
            say(f"sim: {place(error)}{error}")
            return FAILED, ""
        if isinstance(error, Stuck):
            say(f"sim: {error}")
            return FAILED, "failed"
        if not self._processor.errors.was_shown(error):
            say(format_traceback(error))
        for line in advice(self._bench, error) + hints(error):
            say(f"sim: {line}")
        return FAILED, "failed"

    def _note_imports(self) -> None:
        """Importing a default chip's helper shows that the chip is meant."""
        self._processor.bench_state.default_chips.mean_imported()

    def _show_trace(self) -> None:
        addresses = lt3966_addresses(self._bench)
        pointers: dict[int, int] = {}

        def show(message: "Message") -> None:
            try:
                print(*describe([message], addresses, pointers), file=sys.stderr)
            except OSError:  # which a driver would take for a NACK
                self._host.exit(PIPE_CLOSED)

        self._bench.bus.trace.watch(show)

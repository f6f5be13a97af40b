"""Errors in tasks, threads and handlers, which no caller is there to catch."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def _print(error: BaseException) -> None:
    sys.print_exception(error, sys.stderr)  # type: ignore[attr-defined]


class LostErrors:
    """Each is printed when it happens, and fails the run at its end."""

    def __init__(self) -> None:
        self.show: Callable[[BaseException], object] = _print
        self._errors: list[tuple[BaseException, Callable[[], bool] | None]] = []
        self._shown: list[BaseException] = []

    def add(
        self, error: BaseException, heading: str, is_lost: "Callable[[], bool] | None" = None
    ) -> None:
        """`is_lost` says whether it still is: a task may be awaited long after it has failed."""
        print(heading, file=sys.stderr)
        self.show(error)
        self._shown.append(error)
        self._errors.append((error, is_lost))

    def first(self) -> "BaseException | None":
        for error, is_lost in self._errors:
            if is_lost is None or is_lost():
                return error
        return None

    def raise_first(self) -> None:
        error = self.first()
        self.forget()
        if error:
            raise error

    def forget(self) -> None:
        self._errors = []

    def was_shown(self, error: BaseException) -> bool:
        return error in self._shown

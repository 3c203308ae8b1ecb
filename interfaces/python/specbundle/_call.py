"""Calls into the extension that Ctrl-C, or the interpreter's exit, ends at once."""
import atexit
import os
import threading
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Callable, TypeVar

from . import _core
from ._options import Request

_Answer = TypeVar("_Answer")

# A signal that reaches another thread does not wake the one that waits.
_POLL_SECONDS = 0.05


class _Abandoned(Exception):
    """Unwinds work for which nobody waits."""


class _Running:
    """The calls that are inside the extension. The interpreter cannot end their threads there, and the libraries must
    not be unloaded beneath them. So at its exit they are cancelled and awaited.
    """

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._changed = threading.Condition()
        self._calls: set[Call] = set()
        self._is_closed = False

    def enter(self, call: "Call", is_for_main_thread: bool) -> None:
        with self._changed:
            if self._is_closed and not is_for_main_thread:
                raise SystemExit
            self._calls.add(call)

    def leave(self, call: "Call") -> None:
        with self._changed:
            self._calls.discard(call)
            self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for call in self._calls:
                call.abandon()
            self._changed.wait_for(lambda: not self._calls)


_running = _Running()
atexit.register(_running.close)
os.register_at_fork(after_in_child=_running.forget)


class Call:
    """One piece of work, on a thread of its own, since some steps of a solve cannot be interrupted.

    The caller waits and runs the callbacks. On an exception it leaves, and the cancelled work ends in the background.
    """

    def __init__(self) -> None:
        self._is_for_main_thread = threading.current_thread() is threading.main_thread()
        self._cancel = _core.Flag()
        self._questions: SimpleQueue[Callable[[], Any] | None] = SimpleQueue()  # None once the work has ended
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._abandoned: Future[Any] | None = None

    def relayed(self, callback: Callable[..., _Answer]) -> Callable[..., _Answer]:
        """For the work to call. The callback then runs on the caller's thread."""
        def relay(*arguments: Any) -> Any:
            self._questions.put(partial(callback, *arguments))
            answer = self._answers.get()
            if answer is _Abandoned:
                self._answers.put(answer)  # for any later callback
                raise _Abandoned
            return answer

        return relay

    def solve(self, work: Callable[[Request], dict[str, Any]], asked: Request) -> dict[str, Any]:
        named = self.run(work, asked._replace(on_progress=asked.on_progress and self.relayed(asked.on_progress),
                                              separator=asked.separator and self.relayed(asked.separator),
                                              cancel=self._cancel))
        if asked.verbose and named.get("steps"):
            print(f"steps: {named['steps']}", flush=True)
        return named

    def run(self, work: Callable[..., _Answer], *arguments: Any) -> _Answer:
        outcome: Future[_Answer] = Future()
        try:
            threading.Thread(target=self._work, args=(partial(work, *arguments), outcome), daemon=True).start()
            while (question := self._next_question()) is not None:
                self._answers.put(question())
        except BaseException:
            self._abandoned = None if outcome.cancel() else outcome
            self.abandon()
            raise
        if isinstance(outcome.exception(), _Abandoned):
            raise SystemExit  # Only the interpreter's exit abandons work for which a caller waits.
        return outcome.result()

    def abandon(self) -> None:
        self._cancel.set()
        self._answers.put(_Abandoned)

    def wait(self) -> None:
        """Until work that was abandoned has ended."""
        if self._abandoned is not None:
            self._abandoned.exception()

    def _work(self, work: Callable[[], _Answer], outcome: "Future[_Answer]") -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            _running.enter(self, self._is_for_main_thread)
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        _running.leave(self)
        self._questions.put(None)

    def _next_question(self) -> Callable[[], Any] | None:
        while True:
            with suppress(Empty):
                return self._questions.get(timeout=_POLL_SECONDS)

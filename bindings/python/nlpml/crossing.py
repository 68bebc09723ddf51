"""Carries exceptions across the library, from callbacks and from signal handlers.

While the library works, Python runs a signal's handler on entering the next callback, before any `try`. There ctypes
would print the exception and drop it. So during a call each handler is wrapped, and an exception that it raises at
that door waits until the library has returned.
"""

import ctypes
import importlib
import inspect
import signal
import sys
import threading
from collections.abc import Callable
from itertools import compress
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

# The `signal` module turns each result into an enum, which makes a look at all handlers twenty times slower.
_signal = importlib.import_module("_signal")
_SIGNALS = sorted(map(int, signal.valid_signals()))
# Windows has no such call, and no flags that it would keep.
_sigaction: Callable[..., int] = (lambda *_: 0) if sys.platform == "win32" else ctypes.PyDLL(None).sigaction
# More than any platform's `struct sigaction`, which is only saved and put back.
_SigactionBytes = ctypes.c_uint64 * 64


class _Calls(threading.local):
    # What the thread's innermost call has to raise. None outside a call, and on the library's own threads.
    waiting: list[BaseException] | None = None


_calls = _Calls()


class _Wrapped:
    def __init__(self, handler: Handler) -> None:
        self.handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        waiting = _calls.waiting
        if waiting is None or not _at_the_door():
            self.handler(number, frame)
            return
        try:
            self.handler(number, frame)
        except BaseException as error:
            waiting.append(error)
        _wrap_handlers()  # The handler may have installed another.


def _at_the_door() -> bool:
    """Whether an exception raised here would reach the library before it reaches a `try` of ours."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_code not in (_in_library.__code__, _in_callback.__code__):
        frame = frame.f_back
    return frame is not None and frame.f_code is _in_library.__code__


def _is_main_thread() -> bool:
    """`threading` takes whichever thread imported it for the main one, so `signal` is asked.

    It checks the thread before the handler, and None is no handler, so nothing changes.
    """
    try:
        _signal.signal(signal.SIGINT, None)
    except TypeError:
        return True
    except ValueError:
        pass
    return False


def _handlers() -> list[tuple[int, Handler]]:
    """Python's handlers, if this is the thread that runs them."""
    if not _is_main_thread():
        return []
    handlers = list(map(_signal.getsignal, _SIGNALS))
    return list(compress(zip(_SIGNALS, handlers, strict=True), map(callable, handlers)))


def _install(number: int, handler: Handler) -> None:
    """Changes only Python's table. `signal` alone would also drop SA_RESTART, and any handler that C code has set."""
    action = _SigactionBytes()
    _sigaction(number, None, action)
    try:
        _signal.signal(number, handler)
    finally:
        _sigaction(number, action, None)


def _wrap_handlers() -> None:
    for number, handler in _handlers():
        if not isinstance(handler, _Wrapped):
            _install(number, _Wrapped(handler))


def _unwrap_handlers() -> None:
    for number, handler in _handlers():
        if isinstance(handler, _Wrapped):
            _install(number, handler.handler)


def _in_library(function: Callable[..., int], arguments: list[Any]) -> int:
    """Its frame marks the way into the library for `_at_the_door`."""
    return function(*arguments)


def _in_callback(body: Callable[..., bool], arguments: tuple[Any, ...]) -> bool:
    """Its frame marks the way out of the library for `_at_the_door`."""
    try:
        return body(*arguments)
    finally:
        _wrap_handlers()  # The callback may have installed a handler.


def run(function: Callable[..., int], arguments: list[Any]) -> tuple[int, list[BaseException]]:
    """Calls the library. Returns its status, and what was raised on this thread meanwhile, oldest first."""
    outer = _calls.waiting
    waiting: list[BaseException] = []
    try:
        _calls.waiting = waiting
        _wrap_handlers()
        return _in_library(function, arguments), waiting
    finally:
        _calls.waiting = outer
        if outer is None:
            _unwrap_handlers()


def relay(body: Callable[..., bool], raised_on_workers: list[BaseException]) -> Callable[..., int]:
    """A C callback that never raises. `body` gets the arguments before the user pointer, and says whether to go on."""

    def callback(*arguments: Any) -> int:
        waiting = raised_on_workers if _calls.waiting is None else _calls.waiting
        try:
            return 0 if not waiting and not raised_on_workers and _in_callback(body, arguments[:-1]) else 1
        except BaseException as error:
            waiting.append(error)
            return 1

    return callback


def raise_all(errors: list[BaseException]) -> None:
    """Raises the last, with the earlier ones as its context, as if each had interrupted the one before."""
    for earlier, later in zip(errors, errors[1:], strict=False):
        if later.__context__ is None and later is not earlier:
            later.__context__ = earlier
    if errors:
        raise errors[-1]

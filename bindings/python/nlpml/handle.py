"""The C library: loading it, calling it, and getting exceptions and Ctrl-C safely across it."""

import ctypes
import signal
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import constants
from ._signatures import SIGNATURES

_LIBRARY = ctypes.CDLL(str(Path(__file__).with_name("libnlpml.so")))
for _name, (_result, _arguments) in SIGNATURES.items():
    getattr(_LIBRARY, _name).restype, getattr(_LIBRARY, _name).argtypes = _result, _arguments


class Error(RuntimeError):
    """A call failed. `status` is an ERROR_ constant."""

    status: int


class NotConverged(Error):
    """A solve missed its tolerance. `best` is its best iterate."""

    best: NDArray[np.complex128]


def failure(status: int, message: str) -> Error:
    error = (NotConverged if status == constants.ERROR_NOT_CONVERGED else Error)(message)
    error.status = status
    return error


def version() -> str:
    return str(_LIBRARY.nlpml_version().decode())


def view(address: int, shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """The library's memory as an array, which is valid only during the callback."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    return np.frombuffer(memoryview((ctypes.c_char * size).from_address(address)), np.dtype(dtype)).reshape(shape)


class Handle:
    """Owns one nlpml_problem. The interpreter's lock is released while the library works."""

    def __init__(self, dim: int) -> None:
        self._pointer = ctypes.c_void_p()
        self._raised: list[BaseException] = []
        self._callbacks: dict[str, Any] = {}
        if status := _LIBRARY.nlpml_create(dim if abs(dim) < 2**31 else -1, ctypes.byref(self._pointer)):
            raise failure(status, _LIBRARY.nlpml_message(None).decode())
        weakref.finalize(self, _LIBRARY.nlpml_destroy, ctypes.byref(self._pointer))

    def close(self) -> None:
        _LIBRARY.nlpml_destroy(ctypes.byref(self._pointer))

    def call(self, name: str, *arguments: Any) -> None:
        """Arrays are passed by address, so they must be contiguous in the library's order."""
        function = getattr(_LIBRARY, f"nlpml_{name}")
        for value, kind in zip(arguments, function.argtypes[1:], strict=True):
            if kind in (ctypes.c_int32, ctypes.c_int64) and kind(value).value != value:
                raise failure(constants.ERROR_ARGUMENT, f"the integer {value} overflows")
            if isinstance(value, bytes) and b"\0" in value:
                raise failure(constants.ERROR_ARGUMENT, f"the text {value!r} has a zero byte")
        with self._deferred_interrupt():
            status = function(self._pointer, *(a.ctypes.data if isinstance(a, np.ndarray) else a for a in arguments))
        if self._raised and status != constants.ERROR_BUSY:
            first = self._raised[0]
            self._raised.clear()
            raise first
        if status:
            raise failure(status, _LIBRARY.nlpml_message(self._pointer).decode(errors="replace"))

    def set_callback(self, name: str, types: list[Any], body: Callable[..., bool] | None, *rest: Any) -> None:
        """`body` gets the arguments before the user pointer, and returns whether to go on."""
        raised = self._raised

        def relay(*arguments: Any) -> int:
            try:
                return 0 if not raised and body is not None and body(*arguments[:-1]) else 1
            except BaseException as error:  # It is raised again once the library has returned.
                raised.append(error)
                return 1

        pointer = None if body is None else ctypes.CFUNCTYPE(ctypes.c_int32, *types, ctypes.c_void_p)(relay)
        # The library must never hold a pointer that has been freed, even if an interrupt ends the call.
        self._callbacks[name] = [self._callbacks.get(name), pointer]
        self.call(name, pointer, None, *rest)
        self._callbacks[name] = pointer

    @contextmanager
    def _deferred_interrupt(self) -> Iterator[None]:
        """An interrupt at the door of a callback would be printed and lost, so it is recorded instead."""
        previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(previous):
            yield
            return

        def record(number: int, frame: FrameType | None) -> None:
            try:
                previous(number, frame)
            except BaseException as error:
                self._raised.append(error)

        signal.signal(signal.SIGINT, record)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

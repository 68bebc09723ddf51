"""From what a caller gives to exactly what C takes. Anything that would change its meaning on the way is refused."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable
from enum import IntEnum
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .constants import ERROR_ARGUMENT, ERROR_CALLBACK
from .errors import Error, failure

# NumPy's codes for booleans, integers, reals and complex numbers.
_NUMERIC_KINDS = "biufc"
# Vector and scalar code may round the same formula differently.
_SAME_VALUE_TOLERANCE = 1e-12

Choice = TypeVar("Choice", bound=IntEnum)


def refusal(message: str) -> Error:
    return failure(ERROR_ARGUMENT, message)


def _masked(values: object) -> bool:
    if isinstance(values, list | tuple):
        return any(map(_masked, values))
    return isinstance(values, np.ma.MaskedArray) and bool(np.any(values.mask))


def _as_complex(item: Any) -> complex:
    """Numbers that NumPy does not know, such as fractions. `complex` alone would also parse text."""
    if isinstance(item, str):
        raise TypeError("it holds text")
    try:
        return complex(item)
    except TypeError:
        raise TypeError(f"it holds a {type(item).__name__}") from None


def _numeric(name: str, values: object) -> NDArray[Any]:
    if _masked(values):
        raise refusal(f"{name} has masked values: say what they stand for with `filled`")
    try:
        given = np.asarray(values)
        if given.dtype == object:
            given = np.array([_as_complex(item) for item in given.flat], complex).reshape(given.shape)
    except (TypeError, ValueError, OverflowError) as error:
        raise refusal(f"{name} must be numeric: {error}") from error
    if given.dtype.kind not in _NUMERIC_KINDS:
        raise refusal(f"{name} must be numeric, not {given.dtype.type.__name__}")
    return given


def array(name: str, values: object, dtype: type, order: Literal["C", "F"] = "C") -> NDArray[Any]:
    """A contiguous array of `float` or `complex` with at least one axis. It may share the caller's memory."""
    given = _numeric(name, values)
    if dtype is float and given.dtype.kind == "c":
        if given.imag.any():
            raise refusal(f"{name} must be real, not complex")
        given = given.real
    converted: NDArray[Any] = np.asarray(given if given.ndim else given.reshape(1), dtype, order=order)
    return converted if converted.flags.aligned else converted.copy(order)


def is_vector(shape: tuple[int, ...]) -> bool:
    return sum(length != 1 for length in shape) <= 1


def _single(name: str, value: object, dtype: type) -> Any:
    values = array(name, value, dtype)
    if values.size != 1:
        raise refusal(f"{name} must be one number, not an array of the shape {values.shape}")
    return values.item()


def real(name: str, value: object) -> float:
    return value if type(value) is float else float(_single(name, value, float))


def parts(name: str, value: object) -> tuple[float, float]:
    """The real and the imaginary part of one number."""
    number = complex(_single(name, value, complex))
    return number.real, number.imag


def whole(name: str, value: Any, bits: int = 32) -> int:
    if isinstance(value, np.ndarray | np.generic) or not hasattr(value, "__index__"):
        number = real(name, value)
        if not number.is_integer():
            raise refusal(f"{name} is {number}: it must be a whole number")
        value = int(number)
    integer = operator.index(value)
    if not -(2 ** (bits - 1)) <= integer < 2 ** (bits - 1):
        raise refusal(f"{name} is {integer}, which overflows")
    return integer


def flag(name: str, value: object) -> bool:
    number = real(name, value)
    if number not in (0, 1):
        raise refusal(f"{name} is {number:g}: it must be True or False")
    return bool(number)


def choice(name: str, family: type[Choice], value: object) -> Choice:
    """A member of an enum, given as itself, as its constant, or by its name in any case."""
    try:
        if isinstance(value, str):
            return family[value.upper().replace("-", "_")]
        if isinstance(value, family) or not isinstance(value, IntEnum):
            return family(whole(name, value))
    except (KeyError, ValueError):
        pass
    raise refusal(f"{name} is {value!r}: it must be one of {', '.join(member.name.lower() for member in family)}")


def _c_string(name: str, value: Any, encode: Callable[[Any], bytes]) -> bytes:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    try:
        encoded = encode(value)
    except (TypeError, UnicodeError) as error:
        raise refusal(f"{name} must be text, not {value!r}") from error
    if b"\0" in encoded:
        raise refusal(f"{name} {value!r} has a zero byte")
    return encoded


def text(name: str, value: object) -> bytes:
    return _c_string(name, value, str.encode)


def file_path(value: object) -> bytes:
    return _c_string("the path", value, os.fsencode)


def require_function(name: str, value: object) -> None:
    if not callable(value):
        raise refusal(f"{name} must be a function, not {type(value).__name__}")


def _returned(name: str, function: Callable[..., ArrayLike], inputs: list[NDArray[Any]], dtype: type) -> NDArray[Any]:
    # The function gets copies, which it may change or keep.
    result, count = function(*(values.copy() for values in inputs)), len(inputs[0])
    try:
        values = array(f"the result of {name}", result, dtype)
    except Error as error:
        raise failure(ERROR_CALLBACK, str(error)) from None
    if values.size not in (1, count) or not is_vector(values.shape):
        raise failure(ERROR_CALLBACK, f"{name} returned the shape {values.shape} for {count} points")
    return values.ravel()


def evaluate(name: str, function: Callable[..., ArrayLike], inputs: list[NDArray[Any]], result: NDArray[Any]) -> None:
    """Fills `result` with a callback's value for each row of the inputs."""
    dtype = complex if result.dtype.kind == "c" else float
    values = _returned(name, function, inputs, dtype)
    if values.size < result.size:
        # One number is a constant, or else comes from a function of one point that took the whole batch for it.
        alone = _returned(name, function, [rows[-1:] for rows in inputs], dtype)
        if not np.allclose(alone, values, rtol=_SAME_VALUE_TOLERANCE, atol=0, equal_nan=True):
            message = (
                f"{name} returned one value for {result.size} points, but is not constant: return one for each row"
            )
            raise failure(ERROR_CALLBACK, message)
    result[:] = values

"""Sources that belong to no grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, choice, is_vector, refusal, require_function
from .base import Base, Field, OnGrid, Reals
from .constants import ERROR_INCOMPLETE
from .enums import SourceKind
from .errors import failure
from .sampling import FIELD_TYPES, callback


def is_list(delays: ArrayLike | None) -> bool:
    return delays is not None and np.ndim(delays) > 0


class Stack(NamedTuple):
    """The sources of one call, which fire one at a time."""

    delays: Reals
    has_axis: bool
    """Whether a result has a last axis for them."""

    @classmethod
    def of(cls, sources: int | None, delays: ArrayLike | None) -> Stack:
        """For so many `sources` on an axis, or None if only the `delays` could have one. One delay serves them all."""
        given = array("delays", 0 if delays is None else delays, float)
        count = given.size if sources is None else sources
        if not is_vector(given.shape) or (is_list(delays) and given.size != count):
            raise refusal(f"delays has the shape {given.shape}: it must have one for each of the {count} sources")
        return cls(np.full(count, given.ravel()), sources is not None or is_list(delays))

    def blank(self, shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
        """Room for a result of this shape for each source in turn."""
        return np.zeros((self.delays.size, *shape), dtype)

    def shaped(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.moveaxis(values, 0, -1) if self.has_axis else values[0, ...]


class Sources(Base):
    def __init__(self, dim: int) -> None:
        super().__init__(dim)
        # The calls that added the problem's sources, with their arguments.
        self._sources: list[tuple[Any, ...]] = []

    def _add(self, *call: Any) -> None:
        self._handle.call(*call)
        self._sources.append(call)

    def add_source(self, kind: SourceKind | str, parameters: ArrayLike, amplitudes: ArrayLike = 1) -> None:
        """Adds a "point" at a position, or a "gaussian" exp(−r²/w²) with its centre and then w, to the sources.

        Its integral is the `amplitudes`, of which a solid needs one for each component.
        """
        values, strengths = array("parameters", parameters, float), array("amplitudes", amplitudes, complex)
        kind = choice("a source", SourceKind, kind)
        self._add("add_source", kind, values.copy(), values.size, strengths.copy(), strengths.size)

    def _adding(self, slot: str, name: str, f: Callable[..., ArrayLike], components: int | None) -> tuple[Any, ...]:
        pointer = self._handle.held_callback(slot, FIELD_TYPES, callback(name, f, self.dim))
        return "add_source_function", pointer, None, self._component_count() if components is None else components

    def _component_count(self) -> int:
        return int(np.prod(self._components()))

    def add_source_function(self, f: Callable[..., ArrayLike], components: int | None = None) -> None:
        """Adds a function such as `f(x, y)` to the sources. It has the `components` of the field, unless given."""
        require_function("the source", f)
        self._add(*self._adding("sources", "the source", f, components))

    def clear_sources(self) -> None:
        """Removes all sources."""
        self._handle.call("clear_sources")
        self._sources.clear()
        self._handle.release("sources")

    def source(self) -> Field:
        """The sum of the sources on the grid as it now is."""
        f = self._blank()
        self._handle.call("get_source", f, self._node_count(f))
        return f

    @contextmanager
    def _driven_by(
        self, f: OnGrid | None, delays: ArrayLike | None, dtype: type = complex
    ) -> Iterator[tuple[NDArray[Any] | None, int, Stack]]:
        """A call's sources and their nodes. A function is the problem's only source meanwhile, and None its own."""
        if f is None and not self._sources:
            raise failure(ERROR_INCOMPLETE, "there is no f, and the problem has no source: call add_source first")
        if f is None:
            yield None, 0, Stack.of(None, delays)
        elif not callable(f):
            fields = self._field(f, many=True, dtype=dtype)
            is_stack = self._is_stack(fields) or is_list(delays)
            yield fields, self._node_count(fields), Stack.of(self._stacked(fields) if is_stack else None, delays)
        else:
            self._handle.call("clear_sources")
            try:
                self._handle.call(*self._adding("f", "f", f, None))
                yield None, 0, Stack.of(None, delays)
            finally:
                self._handle.call("clear_sources")
                self._handle.release("f")
                for call in self._sources:
                    self._handle.call(*call)

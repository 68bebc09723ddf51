"""Sources that belong to no grid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, choice, require_function
from .base import Base, Field, OnGrid
from .constants import ERROR_INCOMPLETE
from .enums import SourceKind
from .errors import failure
from .sampling import FIELD_TYPES, callback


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
    def _driven_by(self, f: OnGrid | None, dtype: type = complex) -> Iterator[tuple[NDArray[Any] | None, int]]:
        """A call's source and its nodes. A function is the problem's only source meanwhile, and None its own."""
        if f is None and not self._sources:
            raise failure(ERROR_INCOMPLETE, "there is no f, and the problem has no source: call add_source first")
        if f is None:
            yield None, 0
        elif not callable(f):
            source = self._field(f, dtype=dtype)
            yield source, self._node_count(source)
        else:
            self._handle.call("clear_sources")
            try:
                self._handle.call(*self._adding("f", "f", f, None))
                yield None, 0
            finally:
                self._handle.call("clear_sources")
                self._handle.release("f")
                for call in self._sources:
                    self._handle.call(*call)

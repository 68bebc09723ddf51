"""Sweeps over k, resonances and bands. None of them needs a wavenumber to be set."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import array, refusal, whole
from .base import Field, OnGrid, Reals
from .constants import BRANCH_P
from .errors import Inaccurate
from .sources import Sources, Stack, is_list

DEFAULT_TOLERANCE = 1e-4
# A search lists this many at first, and is read again if it found more.
_FIRST_CAPACITY = 4096
_SINGLE = Stack.of(None, None)


class Bands(NamedTuple):
    """A band diagram, as in `plt.plot(bands.distance, bands.k.real)`."""

    distance: Reals
    """How far along the path each point lies."""
    q: Reals
    """The Bloch wavevectors, as `q[point, axis]`."""
    k: Field
    """`k[point, band]`, which is NaN for a band that lies too high there."""


class Spectra(Sources):
    def _sweep(
        self,
        call: str,
        arguments: tuple[Any, ...],
        k: ArrayLike,
        tolerance: float,
        shape: tuple[int, ...],
        dtype: type,
        stack: Stack = _SINGLE,
    ) -> NDArray[Any]:
        """The result has the axes of k, then the given ones, and then that of the `stack`."""
        self._check_arrays()
        wavenumbers = array("k", k, float)
        values = stack.blank(wavenumbers.shape + shape, dtype)
        return self._finding(
            lambda: stack.shaped(values), call, *arguments, wavenumbers, wavenumbers.size, tolerance, values
        )

    def _sweep_points(
        self, call: str, sources: tuple[Any, ...], name: str, given: ArrayLike, k: ArrayLike, tolerance: float
    ) -> Field:
        """The `sources` are the call's first arguments, and then their Stack."""
        (*first, stack), points = sources, self._points(name, given, self.dim)
        arguments = (*first, stack.delays, stack.delays.size, points, points.size // self.dim)
        return self._sweep(call, arguments, k, tolerance, self._shape_at(points), complex, stack)

    def _incident(
        self, branch: int, direction: ArrayLike, polarisation: ArrayLike | None, delays: ArrayLike | None = None
    ) -> tuple[int, Reals, Reals | None, Stack]:
        """One polarisation serves all waves."""
        along, across = array("direction", direction, float), None
        along = along if along.shape[1:] == (self.dim,) else self._point("direction", along)[None]
        if polarisation is not None:
            across = array("polarisation", polarisation, float)
            across = across if across.shape == along.shape else np.tile(self._point("polarisation", across), len(along))
        is_stack = len(along) != 1 or is_list(delays)
        return branch, along, across, Stack.of(len(along) if is_stack else None, delays)

    def _branches(self) -> tuple[int, ...]:
        return (2,) if self._components() else ()

    def sweep(
        self,
        f: OnGrid | None,
        positions: ArrayLike,
        k: ArrayLike,
        tolerance: float = DEFAULT_TOLERANCE,
        *,
        delays: ArrayLike | None = None,
    ) -> Field:
        """The field of `f` at `positions[..., axis]` for each real k, as `values[k, receiver, component]`.

        `f` is an array, a function, or None for the problem's sources.
        It takes few solves, and the `tolerance` is relative to the largest value. If that is missed, the `best` of the
        NotConverged error has the values.

        A stack of sources is as for `pulse`, and each of its `delays` multiplies a source's values by exp(i k delay).
        """
        with self._driven_by(f, delays) as source:
            return self._sweep_points("sweep_many", source, "positions", positions, k, tolerance)

    def sweep_far_field(
        self,
        f: OnGrid | None,
        directions: ArrayLike,
        k: ArrayLike,
        tolerance: float = DEFAULT_TOLERANCE,
        *,
        delays: ArrayLike | None = None,
    ) -> Field:
        """The same for the far field of `f` along `directions[..., axis]`."""
        with self._driven_by(f, delays) as source:
            return self._sweep_points("sweep_far_field_many", source, "directions", directions, k, tolerance)

    def sweep_scattered(
        self,
        direction: ArrayLike,
        directions: ArrayLike,
        k: ArrayLike,
        tolerance: float = DEFAULT_TOLERANCE,
        *,
        branch: int = BRANCH_P,
        polarisation: ArrayLike | None = None,
        delays: ArrayLike | None = None,
    ) -> Field:
        """The same for the far field that is scattered from a plane wave, or from a stack `direction[wave, axis]`."""
        incident = self._incident(branch, direction, polarisation, delays)
        return self._sweep_points("sweep_scattered_many", incident, "directions", directions, k, tolerance)

    def sweep_cross_sections(
        self,
        direction: ArrayLike,
        k: ArrayLike,
        tolerance: float = DEFAULT_TOLERANCE,
        *,
        branch: int = BRANCH_P,
        polarisation: ArrayLike | None = None,
    ) -> Reals:
        """The same for that wave's cross section. A solid has an axis for the branch that it goes into."""
        *incident, stack = self._incident(branch, direction, polarisation)
        arguments = (*incident, stack.delays.size)
        return self._sweep("sweep_cross_sections_many", arguments, k, tolerance, self._branches(), float, stack)

    def sweep_incoming(
        self,
        end: int,
        k: ArrayLike,
        tolerance: float = DEFAULT_TOLERANCE,
        *,
        branch: int = BRANCH_P,
        slant: ArrayLike | None = None,
    ) -> Reals:
        """The same for `solve_incoming`: `shares[k, 0]` is the reflectance and `shares[k, 1]` the transmittance.

        A solid has a last axis for the branch that they go into. Along each periodic axis, the `slant` is the sine of
        the wave's angle in the medium that it comes from.
        """
        arguments = (end, branch, None if slant is None else self._point("slant", slant))
        return self._sweep("sweep_incoming", arguments, k, tolerance, (2, *self._branches()), float)

    def sweep_mode(self, axis: int, end: int, mode: int, k: ArrayLike, tolerance: float = DEFAULT_TOLERANCE) -> Reals:
        """The same for `solve_mode`, with no axis for the branch."""
        return self._sweep("sweep_mode", (axis, end, mode), k, tolerance, (2,), float)

    def resonances(self, low: float, high: float, least_q: float = 1.0) -> Field:
        """The complex k with `low <= k.real <= high` and Q = Re k / (2 |Im k|) >= `least_q`, ascending.

        Each is listed once for each of its independent fields.
        """
        self._check_arrays()
        k, count = np.zeros(_FIRST_CAPACITY, complex), np.zeros(1, np.int64)

        def found() -> Field:
            if count[0] <= k.size:
                return k[: count[0]].copy()
            whole_list = np.zeros(count[0], complex)
            with suppress(Inaccurate):
                self._handle.call("resonances", low, high, least_q, whole_list, whole_list.size, count)
            return whole_list

        return self._finding(found, "resonances", low, high, least_q, k, k.size, count)

    def resonance_field(self, index: int) -> Field:
        """The field of one of those, whose largest value is 1."""
        u = self._blank()
        self._handle.call("resonance_field", index, u, self._node_count(u))
        return u

    def bands(self, corners: ArrayLike, steps: int, high: float, count: int = 10) -> Bands:
        """The lowest `count` bands up to k = `high`, along a path with `steps` from each of `corners[corner, axis]`."""
        self._check_arrays()
        path = self._points("corners", corners, self.dim).reshape(-1, self.dim)
        steps, count = whole("steps", steps), whole("count", count)
        if min(len(path), steps, count) < 1:
            raise refusal(f"there are {len(path)} corners, {steps} steps and {count} bands: each must be at least 1")
        places = np.arange((len(path) - 1) * steps + 1) / steps
        k = np.zeros((places.size, count), complex)
        self._solve_into(k, "bands", path, len(path), steps, high, k, count)
        q = np.stack([np.interp(places, np.arange(len(path)), along) for along in path.T], axis=-1)
        return Bands(np.cumsum(np.linalg.norm(np.diff(q, axis=0, prepend=q[:1]), axis=1)), q, k)

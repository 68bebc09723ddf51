"""Motion in time."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, file_path, is_vector, refusal, text
from .base import FilePath, OnGrid, Reals
from .errors import Inaccurate
from .sources import Sources, Stack


def _series(name: str, values: ArrayLike) -> Reals:
    series = array(name, values, float)
    if not is_vector(series.shape):
        raise refusal(f"{name} has the shape {series.shape}: it must have one axis")
    return series.ravel()


class Pulses(Sources):
    def _recording(self, stack: Stack, signal: ArrayLike, dt: float, positions: ArrayLike) -> tuple[Any, ...]:
        """The arguments of `nlpml_pulse_many` after the nodes, up to the traces."""
        self._check_arrays()
        samples, points = _series("the signal", signal), self._points("positions", positions, self.dim)
        traces = stack.blank(samples.shape + self._shape_at(points), float)
        return stack.delays, stack.delays.size, samples, samples.size, dt, points, points.size // self.dim, traces

    def pulse(
        self, f: OnGrid | None, signal: ArrayLike, dt: float, positions: ArrayLike, *, delays: ArrayLike | None = None
    ) -> Reals:
        """Solves m u_tt + L u = f(x) signal(t) from rest, where `signal` is sampled at t = 0, dt, ...

        `f` is an array, a function, or None for the problem's sources. It returns u at `positions[..., axis]`, as
        `traces[time, receiver, component]`.

        A stack of sources on a last axis fire one at a time, each after its one of the `delays`, and the traces get
        that axis too. With a list of `delays` and no `f`, the problem's sources are such a stack.
        """
        with self._driven_by(f, delays, float) as (fields, nodes, stack):
            recording = self._recording(stack, signal, dt, positions)
            arguments = (fields, nodes, *recording, None, None, 0)
            return self._finding(lambda: stack.shaped(recording[-1]), "pulse_many", *arguments)

    def pulse_snapshots(
        self,
        f: OnGrid | None,
        signal: ArrayLike,
        dt: float,
        times: ArrayLike,
        positions: ArrayLike = (),
        *,
        delays: ArrayLike | None = None,
    ) -> tuple[Reals, Reals]:
        """The whole field at any `times` within the signal's, on a last axis, and the traces of `pulse`.

        The axis of a stack comes after that of the times.
        """
        with self._driven_by(f, delays, float) as (fields, _, stack):
            recording, moments = self._recording(stack, signal, dt, positions), _series("times", times)
            if self._chosen is not None and fields is None:
                with suppress(Inaccurate):
                    self._move_grid("pulse_many", None, 0, *recording, moments, None, moments.size)
            sources = stack.delays.shape if stack.has_axis else ()
            snapshots = np.zeros(self._box() + self._components() + moments.shape + sources, order="F")
            arguments = (fields, self._node_count(snapshots), *recording, moments, snapshots, moments.size)
            return self._finding(lambda: (snapshots, stack.shaped(recording[-1])), "pulse_many", *arguments)

    def write_series(self, path: FilePath, name: str, snapshots: ArrayLike, times: ArrayLike) -> None:
        """Writes those as a series that ParaView plays. `path` should end in .pvd, and VTK files go beside it."""
        fields, moments = self._field(snapshots, many=True, dtype=float), _series("times", times)
        if self._stacked(fields) != moments.size:
            raise refusal(f"the snapshots have the shape {fields.shape}, and there are {moments.size} times")
        nodes = self._node_count(fields)
        self._handle.call("write_series", file_path(path), text("the name", name), fields, nodes, moments, moments.size)

"""Motion in time."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, file_path, is_vector, refusal, text
from .base import FilePath, OnGrid, Reals
from .errors import Inaccurate
from .sources import Sources


def _series(name: str, values: ArrayLike) -> Reals:
    series = array(name, values, float)
    if not is_vector(series.shape):
        raise refusal(f"{name} has the shape {series.shape}: it must have one axis")
    return series.ravel()


class Pulses(Sources):
    def _recording(self, signal: ArrayLike, dt: float, positions: ArrayLike) -> tuple[Any, ...]:
        """The arguments of `nlpml_pulse` after the source, of which the last is for the traces."""
        self._check_arrays()
        samples, points = _series("the signal", signal), self._points("positions", positions, self.dim)
        traces = np.zeros(samples.shape + self._shape_at(points))
        return samples, samples.size, dt, points, points.size // self.dim, traces

    def pulse(self, f: OnGrid | None, signal: ArrayLike, dt: float, positions: ArrayLike) -> Reals:
        """Solves m u_tt + L u = f(x) signal(t) from rest, where `signal` is sampled at t = 0, dt, ...

        `f` is an array, a function, or None for the problem's sources. It returns u at `positions[..., axis]`, as
        `traces[time, receiver, component]`.
        """
        with self._driven_by(f, float) as source:
            recording = self._recording(signal, dt, positions)
            return self._solve_into(recording[-1], "pulse", *source, *recording)

    def pulse_snapshots(
        self, f: OnGrid | None, signal: ArrayLike, dt: float, times: ArrayLike, positions: ArrayLike = ()
    ) -> tuple[Reals, Reals]:
        """The whole field at any `times` within the signal's, on a last axis, and the traces of `pulse`."""
        with self._driven_by(f, float) as (f_values, _):
            recording, moments = self._recording(signal, dt, positions), _series("times", times)
            if self._chosen is not None and f_values is None:
                with suppress(Inaccurate):
                    self._move_grid("pulse_snapshots", None, 0, *recording, moments, None, moments.size)
            snapshots = np.zeros(self._box() + self._components() + moments.shape, order="F")
            arguments = (f_values, self._node_count(snapshots), *recording, moments, snapshots, moments.size)
            return self._finding(lambda: (snapshots, recording[-1]), "pulse_snapshots", *arguments)

    def write_series(self, path: FilePath, name: str, snapshots: ArrayLike, times: ArrayLike) -> None:
        """Writes those as a series that ParaView plays. `path` should end in .pvd, and VTK files go beside it."""
        fields, moments = self._field(snapshots, many=True, dtype=float), _series("times", times)
        if self._stacked(fields) != moments.size:
            raise refusal(f"the snapshots have the shape {fields.shape}, and there are {moments.size} times")
        nodes = self._node_count(fields)
        self._handle.call("write_series", file_path(path), text("the name", name), fields, nodes, moments, moments.size)

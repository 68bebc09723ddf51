"""Motion in time."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, file_path, is_vector, refusal, text
from .base import Base, FilePath, Reals


def _series(name: str, values: ArrayLike) -> Reals:
    series = array(name, values, float)
    if not is_vector(series.shape):
        raise refusal(f"{name} has the shape {series.shape}: it must have one axis")
    return series.ravel()


class Pulses(Base):
    def _forcing(self, f: ArrayLike, signal: ArrayLike, dt: float, positions: ArrayLike) -> tuple[Any, ...]:
        """The arguments of `nlpml_pulse`, of which the last is for the traces."""
        source, samples = self._field(f, dtype=float), _series("the signal", signal)
        points = self._points("positions", positions, self.dim)
        traces = np.zeros(samples.shape + self._shape_at(points))
        return source, self._node_count(source), samples, samples.size, dt, points, points.size // self.dim, traces

    def pulse(self, f: ArrayLike, signal: ArrayLike, dt: float, positions: ArrayLike) -> Reals:
        """Solves m u_tt + L u = f(x) signal(t) from rest, where `signal` is sampled at t = 0, dt, ...

        It returns u at `positions[..., axis]`, as `traces[time, receiver, component]`.
        """
        arguments = self._forcing(f, signal, dt, positions)
        return self._solve_into(arguments[-1], "pulse", *arguments)

    def pulse_snapshots(
        self, f: ArrayLike, signal: ArrayLike, dt: float, times: ArrayLike, positions: ArrayLike = ()
    ) -> tuple[Reals, Reals]:
        """The whole field at any `times` within the signal's, on a last axis, and the traces of `pulse`."""
        arguments, moments = self._forcing(f, signal, dt, positions), _series("times", times)
        snapshots = np.zeros(arguments[0].shape + moments.shape, order="F")
        self._solve_into(arguments[-1], "pulse_snapshots", *arguments, moments, snapshots, moments.size)
        return snapshots, arguments[-1]

    def write_series(self, path: FilePath, name: str, snapshots: ArrayLike, times: ArrayLike) -> None:
        """Writes those as a series that ParaView plays. `path` should end in .pvd, and VTK files go beside it."""
        fields, moments = self._field(snapshots, many=True, dtype=float), _series("times", times)
        if self._stacked(fields) != moments.size:
            raise refusal(f"the snapshots have the shape {fields.shape}, and there are {moments.size} times")
        nodes = self._node_count(fields)
        self._handle.call("write_series", file_path(path), text("the name", name), fields, nodes, moments, moments.size)

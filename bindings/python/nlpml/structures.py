"""Sides, and the waves that come in through one."""

from __future__ import annotations

from contextlib import suppress
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .arguments import choice, whole
from .base import Base, Field, Reals
from .constants import END_LOWER, END_UPPER, EXCITATION_INCOMING, EXCITATION_MODE
from .enums import Branch, End, Side
from .errors import Inaccurate


class GuideModes(NamedTuple):
    """The modes that travel beyond a side, the shortest first. `orders[mode, axis]` are diffraction orders."""

    wavenumbers: Field
    orders: NDArray[np.int32]
    group_velocities: Reals


class OutgoingWaves(NamedTuple):
    """The modes that leave through a side, with their shares of the power that came in."""

    wavenumbers: Field
    orders: NDArray[np.int32]
    amplitudes: Field
    powers: Reals


def _number(name: str, kinds: type[IntEnum], given: int | str) -> int:
    return choice(name, kinds, given) if isinstance(given, str) else whole(name, given)


class Structures(Base):
    def set_side(self, axis: int, end: int | str, kind: int | str) -> None:
        """Says what lies beyond one side. `end` is an End, and `kind` a Side."""
        side = choice("a side", Side, kind) if isinstance(kind, str) else kind
        self._move_grid("set_side", axis, end, side)
        self._sides[whole("axis", axis), choice("end", End, end)] = side

    def set_sides(self, axis: int, kind: int | str) -> None:
        """The same for both ends of an axis."""
        for end in (END_LOWER, END_UPPER):
            self.set_side(axis, end, kind)

    def set_bloch(self, q: ArrayLike) -> None:
        """Sets q in u(x + period) = exp(i q period) u(x). Only its values for the periodic axes count."""
        self._handle.call("set_bloch", self._point("q", q))

    def solve_incoming(self, end: int, branch: int = 0) -> Field:
        """The total field of the plane wave that comes in through an end of the one axis that is not periodic.

        In a solid, `branch` is BRANCH_P or BRANCH_S.
        """
        numbers = _number("end", End, end), _number("branch", Branch, branch)
        return self._find_field(lambda total: total, EXCITATION_INCOMING, *numbers)

    def solve_mode(self, axis: int, end: int, mode: int) -> Field:
        """The total field of one of the `guide_modes`."""
        numbers = whole("axis", axis), _number("end", End, end), whole("mode", mode)
        return self._find_field(lambda total: total, EXCITATION_MODE, *numbers)

    def _room_for(self, call: str, axis: int, end: int, *dtypes: type) -> list[NDArray[Any]]:
        """Blank arrays for what a call lists: the wavenumbers, the orders, and one more of each of these types."""
        self._check_arrays()
        count = np.zeros(1, np.int64)
        with suppress(Inaccurate):
            self._handle.call(call, axis, end, *[None] * (2 + len(dtypes)), 0, count)
        found = int(count[0])
        arrays: list[NDArray[Any]] = [np.zeros(found, complex), np.zeros((found, self.dim), np.int32)]
        return arrays + [np.zeros(found, dtype) for dtype in dtypes]

    def guide_modes(self, axis: int, end: int) -> GuideModes:
        """The modes that can come in through an open or a continued side."""
        modes = GuideModes(*self._room_for("get_guide_modes", axis, end, float))
        try:
            self._handle.call("get_guide_modes", axis, end, *modes, len(modes[0]), np.zeros(1, np.int64))
        except Inaccurate as error:
            error.best = modes
            raise
        return modes

    def outgoing_waves(self, axis: int, end: int) -> OutgoingWaves:
        """What leaves through a side, after `solve_incoming` or `solve_mode`."""
        waves = OutgoingWaves(*self._room_for("get_outgoing_waves", axis, end, complex, float))
        self._handle.call("get_outgoing_waves", axis, end, *waves, len(waves[0]), np.zeros(1, np.int64))
        return waves

    def power_through(self, u: ArrayLike, axis: int, position: float) -> float:
        """The power that a field carries towards the upper end of an axis, through the plane at a position on it."""
        field = self._field(u)
        power = np.zeros(1)
        self._handle.call("power_through", field, self._node_count(field), axis, position, power)
        return float(power[0])

    def damage(self) -> Reals:
        """The share of broken bonds at each node. It needs no wavenumber."""
        shares = np.zeros(self._box(), order="F")
        self._handle.call("get_damage", shares, shares.size)
        return shares

    def volumes(self) -> Reals:
        """The volume that each node stands for, which is its weight in an integral over the body."""
        volumes = np.zeros(self._box(), order="F")
        self._handle.call("get_volumes", volumes, volumes.size)
        return volumes

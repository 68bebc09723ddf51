"""Shapes, each of which knows how much of a cell it covers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .arguments import array, is_vector, real, refusal
from .base import Reals

# A ball is cut into this many slices within a cell, which leaves an error of about 1e-4 of the cell.
SLICES = 12
# A share further than this outside 0 and 1 is no rounding.
ROUNDING = 1e-6


def _point(name: str, values: ArrayLike, may_be_infinite: bool = False) -> Reals:
    point = array(name, values, float)
    if not is_vector(point.shape) or not 1 <= point.size <= 3:
        raise refusal(f"{name} has the shape {point.shape}: it must be a point with one, two or three coordinates")
    if np.isnan(point).any() or not may_be_infinite and np.isinf(point).any():
        raise refusal(f"{name} is {point.tolist()}: it must be finite")
    return point.flatten()


class Shape(ABC):
    """A region of space, as a key in `medium={shape: m}` or `stiffness={shape: e}`, or in `fixed=[shape]`."""

    lower: Reals
    """The lower corner of the box that just holds it."""
    upper: Reals
    """The upper corner of that box."""

    @abstractmethod
    def _shares(self, centres: Reals, h: float) -> Reals:
        """How much it covers of each cell with the side h around `centres[cell, axis]`."""

    def _with_corners(self, move: Callable[[Reals], Reals]) -> Shape:
        """The same with its `corners[corner, axis]` moved, if it has any."""
        return self


class Box(Shape):
    """All between a `lower` and an `upper` corner, in any dimension. Infinite coordinates make a layer or a strip."""

    def __init__(self, lower: ArrayLike, upper: ArrayLike) -> None:
        self.lower = _point("lower", lower, may_be_infinite=True)
        self.upper = _point("upper", upper, may_be_infinite=True)
        if self.lower.size != self.upper.size or not np.all(self.lower < self.upper):
            raise refusal(f"{self!r} is no box: each coordinate of the upper corner must exceed that of the lower")

    def __repr__(self) -> str:
        return f"Box({self.lower.tolist()}, {self.upper.tolist()})"

    def _with_corners(self, move: Callable[[Reals], Reals]) -> Shape:
        return Box(*move(np.stack([self.lower, self.upper])))

    def _shares(self, centres: Reals, h: float) -> Reals:
        start, end = (np.clip((corner - centres) / h, -0.5, 0.5) for corner in (self.lower, self.upper))
        shares: Reals = np.prod(end - start, axis=1)
        return shares


def _corner_area(x: Reals, y: Reals, radius: Reals | float) -> Reals:
    """The signed area of a disk around the origin within the rectangle from there to (x, y)."""

    def height(along: Reals) -> Reals:
        heights: Reals = np.sqrt(np.maximum((radius - along) * (radius + along), 0))
        return heights

    def under_arc(along: Reals) -> Reals:
        return (along * height(along) + radius**2 * np.arctan2(along, height(along))) / 2

    width = np.minimum(abs(x), radius)
    top = np.minimum(abs(y), radius)
    straight = np.minimum(width, height(top))
    area: Reals = np.sign(x * y) * (straight * top + under_arc(width) - under_arc(straight))
    return area


def _disk_in_cell(x: Reals, y: Reals, radius: Reals | float) -> Reals:
    """The area of that disk within the unit cell around (x, y)."""
    corners = [4 * dx * dy * _corner_area(x + dx, y + dy, radius) for dx in (-0.5, 0.5) for dy in (-0.5, 0.5)]
    area: Reals = np.sum(corners, axis=0)
    return area


def _ball_in_cell(centres: Reals, radius: float) -> Reals:
    """The slices lie across the axis along which the surface changes least."""
    z, x, y = np.sort(abs(centres), axis=1).T
    bottom, top = (np.clip(z + side, -radius, radius) for side in (-0.5, 0.5))
    volume = np.zeros(len(centres))
    for place, weight in zip(*np.polynomial.legendre.leggauss(SLICES), strict=True):
        level = (top + bottom + place * (top - bottom)) / 2
        volume += weight * (top - bottom) / 2 * _disk_in_cell(x, y, np.sqrt(np.maximum(radius**2 - level**2, 0)))
    return volume


class Ball(Shape):
    """All within a `radius` of a `centre`, in any dimension."""

    def __init__(self, centre: ArrayLike, radius: float) -> None:
        self.centre = _point("the centre", centre)
        self.radius = real("the radius", radius)
        if not 0 < self.radius < np.inf:
            raise refusal(f"the radius is {self.radius}: it must be positive and finite")
        self.lower = self.centre - self.radius
        self.upper = self.centre + self.radius

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.centre.tolist()}, {self.radius})"

    def _shares(self, centres: Reals, h: float) -> Reals:
        if self.centre.size == 1:
            return Box(self.lower, self.upper)._shares(centres, h)
        cells = (centres - self.centre) / h
        radius = self.radius / h
        depth = radius - np.linalg.norm(cells, axis=1)
        shares: Reals = (depth > 0).astype(float)
        is_near = abs(depth) < np.sqrt(self.centre.size) / 2
        near = cells[is_near]
        is_flat = self.centre.size == 2
        shares[is_near] = _disk_in_cell(near[:, 0], near[:, 1], radius) if is_flat else _ball_in_cell(near, radius)
        return shares


class Disk(Ball):
    """All within a `radius` of a `centre` in the plane. It is a Ball under its name in 2D."""


def _mean_fill(first: Reals, second: Reals) -> Reals:
    """The mean of a height that is cut to between 0 and 1, while it goes straight from one value to another."""
    low = np.minimum(first, second)
    high = np.maximum(first, second)
    start = np.clip(low, 0, 1)
    end = np.clip(high, 0, 1)
    integral = (end - start) * (end + start) / 2 + (np.maximum(high, 1) - np.maximum(low, 1))
    mean: Reals = np.divide(integral, high - low, out=start, where=high > low)
    return mean


class Polygon(Shape):
    """All within the `vertices[vertex, axis]` in the plane, in either direction. Its edges must not cross."""

    def __init__(self, vertices: ArrayLike) -> None:
        self.vertices: Reals = array("vertices", vertices, float).copy()
        if self.vertices.shape[1:] != (2,) or len(self.vertices) < 3:
            raise refusal(f"vertices has the shape {self.vertices.shape}: it needs three or more rows of x and y")
        if not np.isfinite(self.vertices).all():
            raise refusal("the vertices must be finite")
        self.lower = self.vertices.min(axis=0)
        self.upper = self.vertices.max(axis=0)
        x, y = (self.vertices - self.lower).T
        self._turn = np.sign(x @ np.roll(y, -1) - y @ np.roll(x, -1))
        if self._turn == 0:
            raise refusal("the polygon has no area, or its edges cross")

    def __repr__(self) -> str:
        return f"Polygon({self.vertices.tolist()})"

    def _with_corners(self, move: Callable[[Reals], Reals]) -> Shape:
        return Polygon(move(self.vertices))

    def _shares(self, centres: Reals, h: float) -> Reals:
        """Each edge adds or takes away the part of a cell that lies below it."""
        order = np.argsort(centres[:, 0], kind="stable")
        left, bottom = ((centres[order] - self.lower) / h - 0.5).T
        corners: list[list[float]] = ((self.vertices - self.lower) / h).tolist()
        shares = np.zeros(len(centres))
        for (x0, y0), (x1, y1) in zip(corners, corners[1:] + corners[:1], strict=True):
            if x0 == x1:
                continue
            passed = slice(*np.searchsorted(left, [min(x0, x1) - 1, max(x0, x1)]))
            start, end = (np.clip(x, left[passed], left[passed] + 1) for x in (x0, x1))
            heights = (y0 + (x - x0) / (x1 - x0) * (y1 - y0) - bottom[passed] for x in (start, end))
            shares[order[passed]] += self._turn * (start - end) * _mean_fill(*heights)
        if np.any(abs(shares - 0.5) > 0.5 + ROUNDING):
            raise refusal("the polygon's edges cross: give its vertices in their order round it")
        return shares

"""The PML method's linear system, for a solver of one's own."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator

from .arguments import array, is_vector, refusal, whole
from .base import Base, Field


class Matrices(Base):
    def extend(self, field: ArrayLike) -> Field:
        """A field on the extended box, with 0 outside the grid."""
        inner, outer = self._field(field), self._blank(True)
        self._handle.call("extend", inner, self._node_count(inner), outer, self._node_count(outer))
        return outer

    def restrict(self, extended: ArrayLike) -> Field:
        """The part of a field on the extended box that lies on the grid."""
        inner, outer = self._blank(), self._field(extended, True)
        self._handle.call("restrict", outer, self._node_count(outer), inner, self._node_count(inner))
        return inner

    def apply(self, x: ArrayLike) -> Field:
        """The system matrix times a vector of unknowns."""
        return self._multiply("apply", x)

    def apply_transpose(self, x: ArrayLike) -> Field:
        """The transposed system matrix times a vector of unknowns. Nothing is conjugated."""
        return self._multiply("apply_transpose", x)

    def _multiply(self, call: str, x: ArrayLike) -> Field:
        self._check_medium_axes()
        vector = array("x", x, complex)
        # The transpose of a square field has the same shape, but is in C order, and holds the unknowns as they come.
        if not is_vector(vector.shape) and vector.shape == self.layout().shape and np.asarray(x).flags.fnc:
            raise refusal('x is a field: its unknowns are `x.ravel("F")[problem.unknown_nodes()]`')
        product = np.empty(vector.size, complex)
        self._handle.call(call, vector, product, vector.size)
        return product

    def operator(self) -> LinearOperator:
        """The system matrix and its adjoint, without storing them."""

        def adjoint(x: ArrayLike) -> Field:
            return np.conj(self.apply_transpose(np.conj(x)))

        unknowns = int(self.info("unknowns"))
        return LinearOperator((unknowns, unknowns), matvec=self.apply, rmatvec=adjoint, dtype=complex)

    def _rows(self, first: int, rows: int | None) -> int:
        unknowns, first = int(self.info("unknowns")), whole("first", first, 64)
        count = unknowns - first if rows is None else whole("rows", rows, 64)
        if not 0 <= first <= first + count <= unknowns:
            raise refusal(f"{count} rows from row {first} are out of range: there are {unknowns}")
        return count

    def unknown_nodes(self, first: int = 0, rows: int | None = None) -> NDArray[np.int64]:
        """The unknowns' places in `extended.ravel(order="F")`."""
        places = np.zeros(self._rows(first, rows), np.int64)
        self._handle.call("get_unknown_nodes", first, places.size, places)
        return places

    def _matrix(self, name: str, first: int, rows: int) -> csr_matrix:
        offsets = np.zeros(rows + 1, np.int64)
        self._handle.call(name, first, rows, offsets, None, None, 0)
        columns, values = np.zeros(offsets[-1], np.int64), np.zeros(offsets[-1], complex)
        self._handle.call(name, first, rows, offsets, columns, values, values.size)
        return csr_matrix((values, columns, offsets), shape=(rows, int(self.info("unknowns"))))

    def matrix(self, first: int = 0, rows: int | None = None) -> csr_matrix:
        """The system matrix, or so many `rows` of it from the `first`."""
        self._check_medium_axes()
        return self._matrix("get_matrix", first, self._rows(first, rows))

    def local_matrix(self, first: int = 0, rows: int | None = None) -> csr_matrix:
        """The same for the narrow local operator P, of the preconditioner r → d r + P⁻¹ r."""
        return self._matrix("get_local_matrix", first, self._rows(first, rows))

    def local_diagonal(self, first: int = 0, rows: int | None = None) -> Field:
        """The d of that preconditioner."""
        diagonal = np.zeros(self._rows(first, rows), complex)
        self._handle.call("get_local_diagonal", first, diagonal.size, diagonal)
        return diagonal

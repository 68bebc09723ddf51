"""Fields in files. A failure leaves an older file of that name as it was."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .arguments import file_path, refusal, text
from .base import Base, FilePath
from .constants import PART_REAL


class Files(Base):
    def write_png(self, path: FilePath, u: ArrayLike, part: int = PART_REAL) -> None:
        """Draws one value for each node, so for a solid one component or the dilatation."""
        field = self._field(u, None, scalar=True)
        self._handle.call("write_png", file_path(path), field, field.size, part)

    def write_vti(self, path: FilePath, name: str, u: ArrayLike) -> None:
        """Writes a field for ParaView, as the arrays NAME_re, NAME_im and NAME_abs."""
        field = self._field(u, None)
        self._handle.call("write_vti", file_path(path), text("the name", name), field, self._node_count(field))

    def write_vti_fields(self, path: FilePath, fields: Mapping[str, ArrayLike]) -> None:
        """Writes several fields into one file, each under its name, which has no comma. A solid's may be scalars."""
        if not isinstance(fields, Mapping) or not fields:
            raise refusal("the fields must be a dictionary from names to arrays, with at least one")
        names = [text("a name", name) for name in fields]
        arrays = [self._any_field(values) for values in fields.values()]
        if any(b"," in name for name in names) or len({field.shape[: self.dim] for field in arrays}) > 1:
            raise refusal(f"the fields {list(fields)} must have one shape, and no comma in a name")
        nodes = self._node_count(arrays[0])
        common = (file_path(path), b",".join(names), np.concatenate([field.ravel("F") for field in arrays]), nodes)
        if self._components():
            components = np.array([field.size // nodes for field in arrays], np.int32)
            self._handle.call("write_vti_arrays", *common, components, len(arrays))
        else:
            self._handle.call("write_vti_fields", *common, len(arrays))

    def write_npy(self, path: FilePath, u: ArrayLike) -> None:
        """Writes a field as a file for `numpy.load`."""
        field = self._field(u, None)
        self._handle.call("write_npy", file_path(path), field, self._node_count(field))

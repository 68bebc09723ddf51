"""Time-harmonic waves in nonlocal media on unbounded domains.

`solve` gives the field of a source in one call. `Problem` has everything else: scattering, plates, solids, spectra,
pulses and gradients. The kernels are in `nlpml.kernels`.

    wave = nlpml.solve(f, h=0.05, k=10, kernel=nlpml.kernels.Constant(0.1))
    wave.plot()
"""

from . import kernels as kernels
from .base import Layout as Layout
from .constants import *  # noqa: F403
from .doubts import Doubt as Doubt
from .doubts import DoubtWarning as DoubtWarning
from .enums import Branch as Branch
from .enums import End as End
from .enums import Excitation as Excitation
from .enums import Flag as Flag
from .enums import KernelKind as KernelKind
from .enums import MaterialNumber as MaterialNumber
from .enums import Method as Method
from .enums import Part as Part
from .enums import Quantity as Quantity
from .enums import Regime as Regime
from .enums import ShapeKind as ShapeKind
from .enums import Side as Side
from .enums import Solver as Solver
from .enums import SourceKind as SourceKind
from .enums import Stage as Stage
from .enums import Status as Status
from .enums import Stretching as Stretching
from .enums import WarningKind as WarningKind
from .errors import Error as Error
from .errors import Inaccurate as Inaccurate
from .errors import NotConverged as NotConverged
from .gradients import Gradient as Gradient
from .handle import version as _version
from .materials import Material as Material
from .one_call import solve as solve
from .problem import Problem as Problem
from .shapes import Ball as Ball
from .shapes import Box as Box
from .shapes import Cylinder as Cylinder
from .shapes import Disk as Disk
from .shapes import Image as Image
from .shapes import Mesh as Mesh
from .shapes import Polygon as Polygon
from .shapes import Shape as Shape
from .solution import Report as Report
from .solution import Solution as Solution
from .spectra import Bands as Bands
from .structures import GuideModes as GuideModes
from .structures import OutgoingWaves as OutgoingWaves

__version__ = _version()

# `import *` must not hide what a script has from other packages, such as `solve`, `Polygon` and `Image`.
_COMMON_NAMES = ("Image", "Mesh", "Polygon")
__all__ = [name for name in dir() if name[0].isupper() and name not in _COMMON_NAMES or name == "kernels"]

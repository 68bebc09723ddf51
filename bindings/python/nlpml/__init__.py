"""Time-harmonic waves in nonlocal media on unbounded domains."""

from .base import Layout as Layout
from .constants import *  # noqa: F403
from .errors import Error as Error
from .errors import NotConverged as NotConverged
from .gradients import Gradient as Gradient
from .handle import version as _version
from .problem import Doubt as Doubt
from .problem import Problem as Problem
from .spectra import Bands as Bands
from .structures import GuideModes as GuideModes
from .structures import OutgoingWaves as OutgoingWaves

__version__ = _version()

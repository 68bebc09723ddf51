"""Time-harmonic waves in nonlocal media on unbounded domains."""

from .constants import *  # noqa: F403
from .errors import Error as Error
from .errors import NotConverged as NotConverged
from .handle import version as _version
from .problem import Doubt as Doubt
from .problem import Layout as Layout
from .problem import Problem as Problem

__version__ = _version()

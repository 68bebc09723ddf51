"""Written by bindings/generator from include/nlpml.h. Do not edit."""

# fmt: off
from enum import IntEnum, IntFlag


class Status(IntEnum):
    """How a call ended."""

    OK = 0
    """The call succeeded. There may be warnings."""
    ARGUMENT = 1
    """An argument is wrong in itself."""
    INCOMPLETE = 2
    """The grid, the kernel or the wavenumber is not set."""
    REFUSED = 3
    """The settings are valid one by one, but together they would give a wrong answer or none."""
    MEMORY = 4
    """The problem needs more memory than is available or allowed."""
    CALLBACK = 5
    """A callback failed, or returned a value that cannot be used."""
    NOT_CONVERGED = 6
    """The solve missed its tolerance. The field holds the best iterate."""
    CANCELLED = 7
    """The progress callback stopped the call."""
    BUSY = 8
    """The handle is already inside a call."""
    IO = 9
    """A file could not be written."""
    INTERNAL = 10
    """A fault in the library."""
    INACCURATE = 11
    """The result's estimated error is above the option "accuracy". The result is kept."""


class KernelKind(IntEnum):
    """A built-in kernel."""

    EXPONENTIAL = 1
    """exp(-r/c). Parameters: c."""
    GAUSSIAN = 2
    """exp(-r^2/delta^2). Parameters: delta."""
    CONSTANT = 3
    """1 up to delta. Parameters: delta."""
    SMOOTHED_CONSTANT = 4
    """A smoothed step at delta. Parameters: delta, tol, epsilon."""
    POWER = 5
    """r^-beta up to delta. Parameters: delta, beta."""
    FRACTIONAL = 6
    """r^(-dim-2s). Parameters: s."""
    TEMPERED = 7
    """r^(-dim-2s) exp(-lambda r). Parameters: s, lambda."""
    LOCAL = 8
    """The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity. No parameters."""


class MaterialNumber(IntEnum):
    """A material that every problem has."""

    BASE = 0
    """What fills the grid beneath all shapes. Setting a property of it replaces that property's array, and the other
    way round. An image of it fills only the image's own box."""


class ShapeKind(IntEnum):
    """A kind of shape."""

    BOX = 1
    """The lower corner, then the upper one. Infinite coordinates make a layer or a strip."""
    BALL = 2
    """A ball, or in 2D a disk: the centre, then the radius."""
    POLYGON = 3
    """In 2D: x and y of each vertex, in either direction. The edges must not cross."""
    CYLINDER = 4
    """In 3D: the centres of both ends, then the radius."""
    MESH = 5
    """In 3D: a closed surface, as x, y and z of the three vertices of each triangle, in any winding."""


class SourceKind(IntEnum):
    """A kind of source."""

    POINT = 1
    """A point. Parameters: its position."""
    GAUSSIAN = 2
    """A multiple of exp(-r^2/w^2). Parameters: its centre, then w, which must be at least h."""


class Excitation(IntEnum):
    """What makes a field."""

    SOURCES = 1
    """The problem's sources. No parameters."""
    PLANE_WAVE = 2
    """A plane wave, whose total field is found. Parameters: the branch, the direction, and if wanted the polarisation,
    as for `nlpml_branch_wave`."""
    INCOMING = 3
    """As for `nlpml_solve_incoming`. Parameters: the end, the branch."""
    MODE = 4
    """As for `nlpml_solve_mode`. Parameters: the axis, the end, the mode."""


class Flag(IntFlag):
    """A promise about a callback."""

    THREAD_SAFE = 1
    """The callback may run on several threads at once."""
    RADIAL = 2
    """The kernel depends on the distance alone."""


class Stretching(IntEnum):
    """The shape of the PML method's absorbing layer."""

    CARTESIAN = 1
    """Each axis is stretched by itself."""
    POLAR = 2
    """The distance from the centre of the grid is stretched."""


class Method(IntEnum):
    """How a problem is solved."""

    AUTO = 0
    """The most accurate method that applies, which is the default. The info "method" tells which."""
    PML = 1
    """The paper's second-order scheme, with an absorbing layer around the grid."""
    FREE_SPACE = 2
    """Convolution with the Green's function of a radial kernel. It also handles backward waves."""
    LATTICE = 3
    """Weights that keep the kernel's own waves on a coarse grid, and a layer that reflects nothing."""


class Side(IntEnum):
    """What lies beyond a side of the grid."""

    OPEN = 1
    """The empty medium lies beyond the side. This is the default."""
    CONTINUED = 2
    """What is at the edge goes on for ever. A corner is continued only if all of its sides are."""
    FREE = 3
    """The body ends half a cell beyond the last node."""
    FIXED = 4
    """The field is 0 at every node beyond the side."""
    PERIODIC = 5
    """The grid repeats, with the period `shape[axis] * h`. Both ends of the axis must be set to it."""


class End(IntEnum):
    """One of the two ends of an axis."""

    LOWER = 0
    """The side before the first node of an axis."""
    UPPER = 1
    """The side after the last node of an axis."""


class Branch(IntEnum):
    """A kind of wave."""

    P = 0
    """A solid's P wave, which moves the material along its direction. It is also a scalar's only branch."""
    S = 1
    """A solid's S wave, which moves the material across its direction."""


class Solver(IntEnum):
    """How the linear system is solved."""

    AUTO = 0
    """The library chooses the solver. This is the default."""
    DIRECT = 1
    """A sparse or dense factorisation."""
    ITERATIVE = 2
    """Preconditioned GMRES."""


class Regime(IntEnum):
    """Which waves travel in the empty medium."""

    EVANESCENT = 0
    """No wave travels, and the field decays by itself."""
    ONE_WAVE = 1
    """One outgoing wave."""
    BACKWARD = 2
    """Several waves, of which some run backward."""
    BORDER = 3
    """Between two regimes, where no outgoing solution exists."""


class Quantity(IntEnum):
    """What the 1D theory is asked about."""

    AVERAGE = 1
    """The weighted average of the field, for any radial kernel."""
    FIELD = 2
    """The field itself, for the exponential kernel."""


class Stage(IntEnum):
    """What a long call is doing."""

    ASSEMBLE = 1
    """Computing the operator's coefficients."""
    FACTOR = 2
    """Factoring the matrix or setting up the preconditioner."""
    SOLVE = 3
    """Solving for the sources."""


class Part(IntEnum):
    """What is drawn of a complex field."""

    REAL = 1
    """The real part of a field."""
    IMAGINARY = 2
    """The imaginary part of a field."""
    MODULUS = 3
    """The modulus of a field."""


class WarningKind(IntEnum):
    """Why an answer should not be trusted."""

    COARSE_GRID = 1
    """The grid has too few nodes to the wavelength."""
    PHASE_ERROR = 2
    """No call gives this: it is part of the error estimate."""
    WEAK_LAYER = 3
    """The layer absorbs too little."""
    STEEP_LAYER = 4
    """The layer is too steep for its cells."""
    FIELD_AT_WALL = 5
    """No call gives this: it is part of the error estimate."""
    SOURCE_AT_EDGE = 6
    """The source is cut off by the edge of the grid, or lies outside the physical region."""
    ROUGH_SOURCE = 7
    """The source varies faster than the grid can follow."""
    NEAR_BORDER = 8
    """The wavenumber is near a border between regimes."""
    TOLERANCE = 9
    """The automatic layer cannot meet its tolerance."""
    PAPER_METHOD = 10
    """One of the paper's literal methods is on."""
    HORIZON = 11
    """A callback kernel is not negligible at its horizon."""
    CONTENT_AT_EDGE = 12
    """A medium, a bond factor or a crack is too near to the edge of the physical region."""
    REFLECTION = 13
    """No call gives this: it is part of the error estimate."""
    UNRESOLVED_SCATTERER = 14
    """Some material is too thin for the grid."""
    UNUSED_SETTING = 15
    """A setting has no meaning for the method in use."""
    ROUGH_SIGNAL = 16
    """A pulse's signal varies faster than its samples can follow."""
    UNCONFIRMED_RESONANCE = 17
    """Some poles could not be confirmed, so a resonance may be missing."""

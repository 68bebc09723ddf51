"""Written by bindings/generator from include/nlpml.h. Do not edit."""

# fmt: off
OK = 0
"""The call succeeded. There may be warnings."""
ERROR_ARGUMENT = 1
"""An argument is wrong in itself."""
ERROR_INCOMPLETE = 2
"""The grid, the kernel or the wavenumber is not set."""
ERROR_REFUSED = 3
"""The settings are valid one by one, but together they would give a wrong answer or none."""
ERROR_MEMORY = 4
"""The problem needs more memory than is available or allowed."""
ERROR_CALLBACK = 5
"""A callback failed, or returned a value that cannot be used."""
ERROR_NOT_CONVERGED = 6
"""The solve missed its tolerance. The field holds the best iterate."""
ERROR_CANCELLED = 7
"""The progress callback stopped the call."""
ERROR_BUSY = 8
"""The handle is already inside a call."""
ERROR_IO = 9
"""A file could not be written."""
ERROR_INTERNAL = 10
"""A fault in the library."""
ERROR_INACCURATE = 11
"""The result's estimated error is above the option "accuracy". The result is kept."""
KERNEL_EXPONENTIAL = 1
"""exp(-r/c). Parameters: c."""
KERNEL_GAUSSIAN = 2
"""exp(-r^2/delta^2). Parameters: delta."""
KERNEL_CONSTANT = 3
"""1 up to delta. Parameters: delta."""
KERNEL_SMOOTHED_CONSTANT = 4
"""A smoothed step at delta. Parameters: delta, tol, epsilon."""
KERNEL_POWER = 5
"""r^-beta up to delta. Parameters: delta, beta."""
KERNEL_FRACTIONAL = 6
"""r^(-dim-2s). Parameters: s."""
KERNEL_TEMPERED = 7
"""r^(-dim-2s) exp(-lambda r). Parameters: s, lambda."""
KERNEL_LOCAL = 8
"""The limit of a vanishing horizon: Helmholtz's equation, or classical elasticity. No parameters."""
MATERIAL_BASE = 0
"""What fills the grid beneath all shapes. Setting a property of it replaces that property's array, and the other way
round. An image of it fills only the image's own box."""
SHAPE_BOX = 1
"""The lower corner, then the upper one. Infinite coordinates make a layer or a strip."""
SHAPE_BALL = 2
"""A ball, or in 2D a disk: the centre, then the radius."""
SHAPE_POLYGON = 3
"""In 2D: x and y of each vertex, in either direction. The edges must not cross."""
SHAPE_CYLINDER = 4
"""In 3D: the centres of both ends, then the radius."""
SHAPE_MESH = 5
"""In 3D: a closed surface, as x, y and z of the three vertices of each triangle, in any winding."""
SOURCE_POINT = 1
"""A point. Parameters: its position."""
SOURCE_GAUSSIAN = 2
"""A multiple of exp(-r^2/w^2). Parameters: its centre, then w, which must be at least h."""
FLAG_THREAD_SAFE = 1
"""The callback may run on several threads at once."""
FLAG_RADIAL = 2
"""The kernel depends on the distance alone."""
STRETCHING_CARTESIAN = 1
"""Each axis is stretched by itself."""
STRETCHING_POLAR = 2
"""The distance from the centre of the grid is stretched."""
METHOD_AUTO = 0
"""The most accurate method that applies, which is the default. The info "method" tells which."""
METHOD_PML = 1
"""The paper's second-order scheme, with an absorbing layer around the grid."""
METHOD_FREE_SPACE = 2
"""Convolution with the Green's function of a radial kernel. It also handles backward waves."""
METHOD_LATTICE = 3
"""Weights that keep the kernel's own waves on a coarse grid, and a layer that reflects nothing."""
SIDE_OPEN = 1
"""The empty medium lies beyond the side. This is the default."""
SIDE_CONTINUED = 2
"""What is at the edge goes on for ever. A corner is continued only if all of its sides are."""
SIDE_FREE = 3
"""The body ends half a cell beyond the last node."""
SIDE_FIXED = 4
"""The field is 0 at every node beyond the side."""
SIDE_PERIODIC = 5
"""The grid repeats, with the period `shape[axis] * h`. Both ends of the axis must be set to it."""
END_LOWER = 0
"""The side before the first node of an axis."""
END_UPPER = 1
"""The side after the last node of an axis."""
BRANCH_P = 0
"""A solid's P wave, which moves the material along its direction. It is also a scalar's only branch."""
BRANCH_S = 1
"""A solid's S wave, which moves the material across its direction."""
SOLVER_AUTO = 0
"""The library chooses the solver. This is the default."""
SOLVER_DIRECT = 1
"""A sparse or dense factorisation."""
SOLVER_ITERATIVE = 2
"""Preconditioned GMRES."""
REGIME_EVANESCENT = 0
"""No wave travels, and the field decays by itself."""
REGIME_ONE_WAVE = 1
"""One outgoing wave."""
REGIME_BACKWARD = 2
"""Several waves, of which some run backward."""
REGIME_BORDER = 3
"""Between two regimes, where no outgoing solution exists."""
QUANTITY_AVERAGE = 1
"""The weighted average of the field, for any radial kernel."""
QUANTITY_FIELD = 2
"""The field itself, for the exponential kernel."""
STAGE_ASSEMBLE = 1
"""Computing the operator's coefficients."""
STAGE_FACTOR = 2
"""Factoring the matrix or setting up the preconditioner."""
STAGE_SOLVE = 3
"""Solving for the sources."""
PART_REAL = 1
"""The real part of a field."""
PART_IMAGINARY = 2
"""The imaginary part of a field."""
PART_MODULUS = 3
"""The modulus of a field."""
WARNING_COARSE_GRID = 1
"""The grid has too few nodes to the wavelength."""
WARNING_PHASE_ERROR = 2
"""No call gives this: it is part of the error estimate."""
WARNING_WEAK_LAYER = 3
"""The layer absorbs too little."""
WARNING_STEEP_LAYER = 4
"""The layer is too steep for its cells."""
WARNING_FIELD_AT_WALL = 5
"""No call gives this: it is part of the error estimate."""
WARNING_SOURCE_AT_EDGE = 6
"""The source is cut off by the edge of the grid, or lies outside the physical region."""
WARNING_ROUGH_SOURCE = 7
"""The source varies faster than the grid can follow."""
WARNING_NEAR_BORDER = 8
"""The wavenumber is near a border between regimes."""
WARNING_TOLERANCE = 9
"""The automatic layer cannot meet its tolerance."""
WARNING_PAPER_METHOD = 10
"""One of the paper's literal methods is on."""
WARNING_HORIZON = 11
"""A callback kernel is not negligible at its horizon."""
WARNING_CONTENT_AT_EDGE = 12
"""A medium, a bond factor or a crack is too near to the edge of the physical region."""
WARNING_REFLECTION = 13
"""No call gives this: it is part of the error estimate."""
WARNING_UNRESOLVED_SCATTERER = 14
"""Some material is too thin for the grid."""
WARNING_UNUSED_SETTING = 15
"""A setting has no meaning for the method in use."""
WARNING_ROUGH_SIGNAL = 16
"""A pulse's signal varies faster than its samples can follow."""
WARNING_UNCONFIRMED_RESONANCE = 17
"""Some poles could not be confirmed, so a resonance may be missing."""
EXCITATION_SOURCES = 1
"""The problem's sources. No parameters."""
EXCITATION_PLANE_WAVE = 2
"""A plane wave, whose total field is found. Parameters: the branch, the direction, and if wanted the polarisation, as
for `nlpml_branch_wave`."""
EXCITATION_INCOMING = 3
"""As for `nlpml_solve_incoming`. Parameters: the end, the branch."""
EXCITATION_MODE = 4
"""As for `nlpml_solve_mode`. Parameters: the axis, the end, the mode."""

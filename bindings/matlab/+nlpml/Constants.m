classdef Constants
    %CONSTANTS The constants of nlpml.h, as in nlpml.Constants.KERNEL_GAUSSIAN.

    % Written by bindings/generator from include/nlpml.h. Do not edit.
    properties (Constant)
        OK = 0
        ERROR_ARGUMENT = 1
        ERROR_INCOMPLETE = 2
        ERROR_REFUSED = 3
        ERROR_MEMORY = 4
        ERROR_CALLBACK = 5
        ERROR_NOT_CONVERGED = 6
        ERROR_CANCELLED = 7
        ERROR_BUSY = 8
        ERROR_IO = 9
        ERROR_INTERNAL = 10
        KERNEL_EXPONENTIAL = 1
        KERNEL_GAUSSIAN = 2
        KERNEL_CONSTANT = 3
        KERNEL_SMOOTHED_CONSTANT = 4
        KERNEL_POWER = 5
        KERNEL_FRACTIONAL = 6
        KERNEL_TEMPERED = 7
        FLAG_THREAD_SAFE = 1
        FLAG_RADIAL = 2
        STRETCHING_CARTESIAN = 1
        STRETCHING_POLAR = 2
        METHOD_AUTO = 0
        METHOD_PML = 1
        METHOD_FREE_SPACE = 2
        METHOD_LATTICE = 3
        SIDE_OPEN = 1
        SIDE_CONTINUED = 2
        SIDE_FREE = 3
        SIDE_FIXED = 4
        SIDE_PERIODIC = 5
        END_LOWER = 0
        END_UPPER = 1
        BRANCH_P = 0
        BRANCH_S = 1
        SOLVER_AUTO = 0
        SOLVER_DIRECT = 1
        SOLVER_ITERATIVE = 2
        REGIME_EVANESCENT = 0
        REGIME_ONE_WAVE = 1
        REGIME_BACKWARD = 2
        REGIME_BORDER = 3
        QUANTITY_AVERAGE = 1
        QUANTITY_FIELD = 2
        STAGE_ASSEMBLE = 1
        STAGE_FACTOR = 2
        STAGE_SOLVE = 3
        PART_REAL = 1
        PART_IMAGINARY = 2
        PART_MODULUS = 3
        WARNING_COARSE_GRID = 1
        WARNING_PHASE_ERROR = 2
        WARNING_WEAK_LAYER = 3
        WARNING_STEEP_LAYER = 4
        WARNING_FIELD_AT_WALL = 5
        WARNING_SOURCE_AT_EDGE = 6
        WARNING_ROUGH_SOURCE = 7
        WARNING_NEAR_BORDER = 8
        WARNING_TOLERANCE = 9
        WARNING_PAPER_METHOD = 10
        WARNING_HORIZON = 11
        WARNING_CONTENT_AT_EDGE = 12
        WARNING_REFLECTION = 13
        WARNING_UNRESOLVED_SCATTERER = 14
        WARNING_UNUSED_SETTING = 15
        WARNING_ROUGH_SIGNAL = 16
        WARNING_UNCONFIRMED_RESONANCE = 17
    end
end

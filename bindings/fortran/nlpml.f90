! Written by bindings/generator from include/nlpml.h. Do not edit.
!
! nlpml for Fortran 2003. Each method is the C call of the same name; nlpml.h documents them.
! Indices that the library gives or takes start at 0. As with ALLOCATE, a failure sets stat and errmsg,
! and stops the program only if stat is absent.
!
! Every procedure is recursive or elemental, since a callback or a second thread may enter it while it is active.
module nlpml
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   implicit none
   private
   public :: nlpml_problem, nlpml_version

   integer, parameter :: i8 = c_int64_t, text_capacity = 512, max_dim = 3
   integer, parameter, public :: NLPML_OK = 0
   integer, parameter, public :: NLPML_ERROR_ARGUMENT = 1
   integer, parameter, public :: NLPML_ERROR_INCOMPLETE = 2
   integer, parameter, public :: NLPML_ERROR_REFUSED = 3
   integer, parameter, public :: NLPML_ERROR_MEMORY = 4
   integer, parameter, public :: NLPML_ERROR_CALLBACK = 5
   integer, parameter, public :: NLPML_ERROR_NOT_CONVERGED = 6
   integer, parameter, public :: NLPML_ERROR_CANCELLED = 7
   integer, parameter, public :: NLPML_ERROR_BUSY = 8
   integer, parameter, public :: NLPML_ERROR_IO = 9
   integer, parameter, public :: NLPML_ERROR_INTERNAL = 10
   integer, parameter, public :: NLPML_ERROR_INACCURATE = 11
   integer, parameter, public :: NLPML_KERNEL_EXPONENTIAL = 1
   integer, parameter, public :: NLPML_KERNEL_GAUSSIAN = 2
   integer, parameter, public :: NLPML_KERNEL_CONSTANT = 3
   integer, parameter, public :: NLPML_KERNEL_SMOOTHED_CONSTANT = 4
   integer, parameter, public :: NLPML_KERNEL_POWER = 5
   integer, parameter, public :: NLPML_KERNEL_FRACTIONAL = 6
   integer, parameter, public :: NLPML_KERNEL_TEMPERED = 7
   integer, parameter, public :: NLPML_KERNEL_LOCAL = 8
   integer, parameter, public :: NLPML_MATERIAL_BASE = 0
   integer, parameter, public :: NLPML_SHAPE_BOX = 1
   integer, parameter, public :: NLPML_SHAPE_BALL = 2
   integer, parameter, public :: NLPML_SHAPE_POLYGON = 3
   integer, parameter, public :: NLPML_SHAPE_CYLINDER = 4
   integer, parameter, public :: NLPML_SHAPE_MESH = 5
   integer, parameter, public :: NLPML_SOURCE_POINT = 1
   integer, parameter, public :: NLPML_SOURCE_GAUSSIAN = 2
   integer, parameter, public :: NLPML_FLAG_THREAD_SAFE = 1
   integer, parameter, public :: NLPML_FLAG_RADIAL = 2
   integer, parameter, public :: NLPML_STRETCHING_CARTESIAN = 1
   integer, parameter, public :: NLPML_STRETCHING_POLAR = 2
   integer, parameter, public :: NLPML_METHOD_AUTO = 0
   integer, parameter, public :: NLPML_METHOD_PML = 1
   integer, parameter, public :: NLPML_METHOD_FREE_SPACE = 2
   integer, parameter, public :: NLPML_METHOD_LATTICE = 3
   integer, parameter, public :: NLPML_SIDE_OPEN = 1
   integer, parameter, public :: NLPML_SIDE_CONTINUED = 2
   integer, parameter, public :: NLPML_SIDE_FREE = 3
   integer, parameter, public :: NLPML_SIDE_FIXED = 4
   integer, parameter, public :: NLPML_SIDE_PERIODIC = 5
   integer, parameter, public :: NLPML_END_LOWER = 0
   integer, parameter, public :: NLPML_END_UPPER = 1
   integer, parameter, public :: NLPML_BRANCH_P = 0
   integer, parameter, public :: NLPML_BRANCH_S = 1
   integer, parameter, public :: NLPML_SOLVER_AUTO = 0
   integer, parameter, public :: NLPML_SOLVER_DIRECT = 1
   integer, parameter, public :: NLPML_SOLVER_ITERATIVE = 2
   integer, parameter, public :: NLPML_REGIME_EVANESCENT = 0
   integer, parameter, public :: NLPML_REGIME_ONE_WAVE = 1
   integer, parameter, public :: NLPML_REGIME_BACKWARD = 2
   integer, parameter, public :: NLPML_REGIME_BORDER = 3
   integer, parameter, public :: NLPML_QUANTITY_AVERAGE = 1
   integer, parameter, public :: NLPML_QUANTITY_FIELD = 2
   integer, parameter, public :: NLPML_STAGE_ASSEMBLE = 1
   integer, parameter, public :: NLPML_STAGE_FACTOR = 2
   integer, parameter, public :: NLPML_STAGE_SOLVE = 3
   integer, parameter, public :: NLPML_PART_REAL = 1
   integer, parameter, public :: NLPML_PART_IMAGINARY = 2
   integer, parameter, public :: NLPML_PART_MODULUS = 3
   integer, parameter, public :: NLPML_WARNING_COARSE_GRID = 1
   integer, parameter, public :: NLPML_WARNING_PHASE_ERROR = 2
   integer, parameter, public :: NLPML_WARNING_WEAK_LAYER = 3
   integer, parameter, public :: NLPML_WARNING_STEEP_LAYER = 4
   integer, parameter, public :: NLPML_WARNING_FIELD_AT_WALL = 5
   integer, parameter, public :: NLPML_WARNING_SOURCE_AT_EDGE = 6
   integer, parameter, public :: NLPML_WARNING_ROUGH_SOURCE = 7
   integer, parameter, public :: NLPML_WARNING_NEAR_BORDER = 8
   integer, parameter, public :: NLPML_WARNING_TOLERANCE = 9
   integer, parameter, public :: NLPML_WARNING_PAPER_METHOD = 10
   integer, parameter, public :: NLPML_WARNING_HORIZON = 11
   integer, parameter, public :: NLPML_WARNING_CONTENT_AT_EDGE = 12
   integer, parameter, public :: NLPML_WARNING_REFLECTION = 13
   integer, parameter, public :: NLPML_WARNING_UNRESOLVED_SCATTERER = 14
   integer, parameter, public :: NLPML_WARNING_UNUSED_SETTING = 15
   integer, parameter, public :: NLPML_WARNING_ROUGH_SIGNAL = 16
   integer, parameter, public :: NLPML_WARNING_UNCONFIRMED_RESONANCE = 17
   integer, parameter, public :: NLPML_EXCITATION_SOURCES = 1
   integer, parameter, public :: NLPML_EXCITATION_PLANE_WAVE = 2
   integer, parameter, public :: NLPML_EXCITATION_INCOMING = 3
   integer, parameter, public :: NLPML_EXCITATION_MODE = 4

   abstract interface
      complex(c_double) function kernel_function(x, y, r)
         import
         complex(c_double), intent(in) :: x(:), y(:), r
      end function
      real(c_double) function profile_function(r)
         import
         real(c_double), intent(in) :: r
      end function
      real(c_double) function bond_function(x, y)
         import
         real(c_double), intent(in) :: x(:), y(:)
      end function
      complex(c_double) function material_function(x)
         import
         real(c_double), intent(in) :: x(:)
      end function
      ! The component counts from 0.
      complex(c_double) function source_function(x, component)
         import
         real(c_double), intent(in) :: x(:)
         integer, intent(in) :: component
      end function
      ! Returns .false. to cancel the call.
      logical function progress_function(stage, fraction)
         import
         integer, intent(in) :: stage
         real(c_double), intent(in) :: fraction
      end function
   end interface

   ! One function of position, in a list of all that a problem has been given.
   type :: sampler
      integer :: dim = 0
      procedure(material_function), pointer, nopass :: material => null()
      procedure(source_function), pointer, nopass :: source => null()
      type(sampler), pointer :: next => null()
   end type

   ! On the heap, so that the library's pointer to it survives when a problem is moved.
   type :: callbacks
      integer :: dim = 0
      procedure(kernel_function), pointer, nopass :: kernel => null()
      procedure(profile_function), pointer, nopass :: profile => null()
      procedure(bond_function), pointer, nopass :: bond => null()
      procedure(progress_function), pointer, nopass :: progress => null()
      type(sampler), pointer :: samplers => null()
   end type

   ! A copy refers to the same problem, so destroy only one of them. For that reason there is no finaliser.
   type :: nlpml_problem
      private
      type(c_ptr) :: handle = c_null_ptr
      integer :: dim = 1
      type(callbacks), pointer :: procedures => null()
   contains
      procedure :: create
      procedure :: destroy
      procedure :: message
      procedure :: get_warning
      procedure :: get_grid
      procedure :: get_layout
      procedure :: add_material
      procedure :: set_material_function
      procedure :: add_source_function
      procedure :: get_grids
      procedure :: get_roots
      procedure :: get_branch_roots
      procedure :: get_matrix
      procedure :: get_local_matrix
      procedure :: set_kernel_callback
      procedure :: set_kernel_profile
      procedure :: set_bond_factor
      procedure :: set_progress
      procedure :: clear_medium
      procedure :: clear_stiffness
      procedure :: clear_fixed
      procedure :: get_guide_modes
      procedure :: get_outgoing_waves
      procedure :: resonances
      procedure :: gradient
      procedure :: far_field_gradient
      procedure :: set_grid
      procedure :: set_extent
      procedure :: use_grid
      procedure :: find_field
      procedure, private :: get_field_1
      procedure, private :: get_field_2
      procedure, private :: get_field_3
      procedure, private :: get_field_4
      generic :: get_field => get_field_1, get_field_2, get_field_3, get_field_4
      procedure :: set_material
      procedure, private :: set_material_image_1
      procedure, private :: set_material_image_2
      procedure, private :: set_material_image_3
      generic :: set_material_image => set_material_image_1, set_material_image_2, set_material_image_3
      procedure :: remove_material
      procedure, private :: add_shape_1
      procedure, private :: add_shape_2
      procedure, private :: add_shape_3
      generic :: add_shape => add_shape_1, add_shape_2, add_shape_3
      procedure, private :: get_property_1
      procedure, private :: get_property_2
      procedure, private :: get_property_3
      generic :: get_property => get_property_1, get_property_2, get_property_3
      procedure, private :: get_coverage_1
      procedure, private :: get_coverage_2
      procedure, private :: get_coverage_3
      generic :: get_coverage => get_coverage_1, get_coverage_2, get_coverage_3
      procedure :: material_gradient
      procedure :: add_source
      procedure :: clear_sources
      procedure, private :: get_source_1
      procedure, private :: get_source_2
      procedure, private :: get_source_3
      procedure, private :: get_source_4
      generic :: get_source => get_source_1, get_source_2, get_source_3, get_source_4
      procedure :: set_wavenumber
      procedure :: set_kernel
      procedure :: set_kernel_table
      procedure :: set_kernel_springs
      procedure :: set_elastic
      procedure :: set_side
      procedure :: set_bloch
      procedure :: set_stretching
      procedure :: set_stretching_axes
      procedure :: set_stretching_auto
      procedure :: freeze_layer
      procedure :: set_method
      procedure :: set_threads
      procedure :: set_option
      procedure, private :: set_medium_1
      procedure, private :: set_medium_2
      procedure, private :: set_medium_3
      generic :: set_medium => set_medium_1, set_medium_2, set_medium_3
      procedure :: set_medium_mixture
      procedure :: mixture_gradient
      procedure, private :: set_stiffness_1
      procedure, private :: set_stiffness_2
      procedure, private :: set_stiffness_3
      generic :: set_stiffness => set_stiffness_1, set_stiffness_2, set_stiffness_3
      procedure, private :: set_fixed_1
      procedure, private :: set_fixed_2
      procedure, private :: set_fixed_3
      generic :: set_fixed => set_fixed_1, set_fixed_2, set_fixed_3
      procedure :: set_cracks
      procedure :: assemble
      procedure, private :: solve_1
      procedure, private :: solve_2
      procedure, private :: solve_3
      procedure, private :: solve_4
      generic :: solve => solve_1, solve_2, solve_3, solve_4
      procedure, private :: solve_scattered_1
      procedure, private :: solve_scattered_2
      procedure, private :: solve_scattered_3
      procedure, private :: solve_scattered_4
      generic :: solve_scattered => solve_scattered_1, solve_scattered_2, solve_scattered_3, solve_scattered_4
      procedure, private :: solve_extended_1
      procedure, private :: solve_extended_2
      procedure, private :: solve_extended_3
      procedure, private :: solve_extended_4
      generic :: solve_extended => solve_extended_1, solve_extended_2, solve_extended_3, solve_extended_4
      procedure, private :: solve_incoming_1
      procedure, private :: solve_incoming_2
      procedure, private :: solve_incoming_3
      procedure, private :: solve_incoming_4
      generic :: solve_incoming => solve_incoming_1, solve_incoming_2, solve_incoming_3, solve_incoming_4
      procedure, private :: solve_mode_1
      procedure, private :: solve_mode_2
      procedure, private :: solve_mode_3
      procedure, private :: solve_mode_4
      generic :: solve_mode => solve_mode_1, solve_mode_2, solve_mode_3, solve_mode_4
      procedure, private :: power_through_1
      procedure, private :: power_through_2
      procedure, private :: power_through_3
      procedure, private :: power_through_4
      generic :: power_through => power_through_1, power_through_2, power_through_3, power_through_4
      procedure, private :: get_damage_1
      procedure, private :: get_damage_2
      procedure, private :: get_damage_3
      generic :: get_damage => get_damage_1, get_damage_2, get_damage_3
      procedure, private :: get_volumes_1
      procedure, private :: get_volumes_2
      procedure, private :: get_volumes_3
      generic :: get_volumes => get_volumes_1, get_volumes_2, get_volumes_3
      procedure, private :: extend_1
      procedure, private :: extend_2
      procedure, private :: extend_3
      procedure, private :: extend_4
      generic :: extend => extend_1, extend_2, extend_3, extend_4
      procedure, private :: restrict_1
      procedure, private :: restrict_2
      procedure, private :: restrict_3
      procedure, private :: restrict_4
      generic :: restrict => restrict_1, restrict_2, restrict_3, restrict_4
      procedure :: apply
      procedure :: apply_transpose
      procedure, private :: plane_wave_1
      procedure, private :: plane_wave_2
      procedure, private :: plane_wave_3
      procedure, private :: plane_wave_4
      generic :: plane_wave => plane_wave_1, plane_wave_2, plane_wave_3, plane_wave_4
      procedure, private :: branch_wave_1
      procedure, private :: branch_wave_2
      procedure, private :: branch_wave_3
      procedure, private :: branch_wave_4
      generic :: branch_wave => branch_wave_1, branch_wave_2, branch_wave_3, branch_wave_4
      procedure, private :: far_field_1
      procedure, private :: far_field_2
      procedure, private :: far_field_3
      procedure, private :: far_field_4
      generic :: far_field => far_field_1, far_field_2, far_field_3, far_field_4
      procedure, private :: branch_far_field_1
      procedure, private :: branch_far_field_2
      procedure, private :: branch_far_field_3
      procedure, private :: branch_far_field_4
      generic :: branch_far_field => branch_far_field_1, branch_far_field_2, branch_far_field_3, branch_far_field_4
      procedure, private :: radiated_field_1
      procedure, private :: radiated_field_2
      procedure, private :: radiated_field_3
      procedure, private :: radiated_field_4
      generic :: radiated_field => radiated_field_1, radiated_field_2, radiated_field_3, radiated_field_4
      procedure, private :: scattered_power_1
      procedure, private :: scattered_power_2
      procedure, private :: scattered_power_3
      procedure, private :: scattered_power_4
      generic :: scattered_power => scattered_power_1, scattered_power_2, scattered_power_3, scattered_power_4
      procedure, private :: cross_sections_1
      procedure, private :: cross_sections_2
      procedure, private :: cross_sections_3
      procedure, private :: cross_sections_4
      generic :: cross_sections => cross_sections_1, cross_sections_2, cross_sections_3, cross_sections_4
      procedure, private :: point_source_1
      procedure, private :: point_source_2
      procedure, private :: point_source_3
      generic :: point_source => point_source_1, point_source_2, point_source_3
      procedure, private :: point_force_1
      procedure, private :: point_force_2
      procedure, private :: point_force_3
      procedure, private :: point_force_4
      generic :: point_force => point_force_1, point_force_2, point_force_3, point_force_4
      procedure, private :: interpolate_1
      procedure, private :: interpolate_2
      procedure, private :: interpolate_3
      procedure, private :: interpolate_4
      generic :: interpolate => interpolate_1, interpolate_2, interpolate_3, interpolate_4
      procedure, private :: get_dilatation_1
      procedure, private :: get_dilatation_2
      procedure, private :: get_dilatation_3
      procedure, private :: get_dilatation_4
      generic :: get_dilatation => get_dilatation_1, get_dilatation_2, get_dilatation_3, get_dilatation_4
      procedure, private :: get_rotation_1
      procedure, private :: get_rotation_2
      procedure, private :: get_rotation_3
      procedure, private :: get_rotation_4
      generic :: get_rotation => get_rotation_1, get_rotation_2, get_rotation_3, get_rotation_4
      procedure :: get_info
      procedure :: get_nodes
      procedure :: get_unknown_nodes
      procedure :: get_local_diagonal
      procedure :: get_symbol
      procedure :: get_branch_symbol
      procedure :: green_function
      procedure :: weighted_average
      procedure :: decay_bound
      procedure, private :: write_png_1
      procedure, private :: write_png_2
      procedure, private :: write_png_3
      generic :: write_png => write_png_1, write_png_2, write_png_3
      procedure, private :: write_vti_1
      procedure, private :: write_vti_2
      procedure, private :: write_vti_3
      procedure, private :: write_vti_4
      generic :: write_vti => write_vti_1, write_vti_2, write_vti_3, write_vti_4
      procedure :: write_vti_fields
      procedure :: write_vti_arrays
      procedure, private :: write_npy_1
      procedure, private :: write_npy_2
      procedure, private :: write_npy_3
      procedure, private :: write_npy_4
      generic :: write_npy => write_npy_1, write_npy_2, write_npy_3, write_npy_4
      procedure :: far_fields
      procedure, private :: sweep_1
      procedure, private :: sweep_2
      procedure, private :: sweep_3
      procedure, private :: sweep_4
      generic :: sweep => sweep_1, sweep_2, sweep_3, sweep_4
      procedure, private :: sweep_far_field_1
      procedure, private :: sweep_far_field_2
      procedure, private :: sweep_far_field_3
      procedure, private :: sweep_far_field_4
      generic :: sweep_far_field => sweep_far_field_1, sweep_far_field_2, sweep_far_field_3, sweep_far_field_4
      procedure :: sweep_scattered
      procedure :: sweep_cross_sections
      procedure :: sweep_incoming
      procedure :: sweep_mode
      procedure :: sweep_many
      procedure :: sweep_far_field_many
      procedure :: sweep_scattered_many
      procedure :: sweep_cross_sections_many
      procedure :: interpolate_many
      procedure, private :: resonance_field_1
      procedure, private :: resonance_field_2
      procedure, private :: resonance_field_3
      procedure, private :: resonance_field_4
      generic :: resonance_field => resonance_field_1, resonance_field_2, resonance_field_3, resonance_field_4
      procedure :: bands
      procedure, private :: pulse_1
      procedure, private :: pulse_2
      procedure, private :: pulse_3
      procedure, private :: pulse_4
      generic :: pulse => pulse_1, pulse_2, pulse_3, pulse_4
      procedure, private :: pulse_snapshots_1
      procedure, private :: pulse_snapshots_2
      procedure, private :: pulse_snapshots_3
      procedure, private :: pulse_snapshots_4
      generic :: pulse_snapshots => pulse_snapshots_1, pulse_snapshots_2, pulse_snapshots_3, pulse_snapshots_4
      procedure :: pulse_many
      procedure, private :: write_series_1
      procedure, private :: write_series_2
      procedure, private :: write_series_3
      procedure, private :: write_series_4
      generic :: write_series => write_series_1, write_series_2, write_series_3, write_series_4
   end type

   interface
      integer(c_int32_t) function c_find_field(problem, kind, parameters, count) bind(c, name='nlpml_find_field')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double) :: parameters(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_get_field(problem, u, nodes) bind(c, name='nlpml_get_field')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_grids(problem, spacings, capacity, count) bind(c, name='nlpml_get_grids')
         import
         type(c_ptr), value :: problem
         real(c_double) :: spacings(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_use_grid(problem, lower, shape, h) bind(c, name='nlpml_use_grid')
         import
         type(c_ptr), value :: problem
         real(c_double) :: lower(*)
         integer(c_int64_t) :: shape(*)
         real(c_double), value :: h
      end function
      integer(c_int32_t) function c_gradient(problem, u, w, nodes, sources, by_medium, by_stiffness) bind(c, &
         name='nlpml_gradient')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         complex(c_double) :: w(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
         complex(c_double) :: by_medium(*)
         real(c_double) :: by_stiffness(*)
      end function
      integer(c_int32_t) function c_far_field_gradient(problem, u, nodes, sources, directions, w, count, by_medium, &
         by_stiffness) bind(c, name='nlpml_far_field_gradient')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
         real(c_double) :: directions(*)
         complex(c_double) :: w(*)
         integer(c_int64_t), value :: count
         complex(c_double) :: by_medium(*)
         real(c_double) :: by_stiffness(*)
      end function
      integer(c_int32_t) function c_mixture_gradient(problem, m, shares, nodes, parts, by_medium, by_parts) bind(c, &
         name='nlpml_mixture_gradient')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: m(*)
         real(c_double) :: shares(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: parts
         complex(c_double) :: by_medium(*)
         complex(c_double) :: by_parts(*)
      end function
      integer(c_int32_t) function c_material_gradient(problem, name, materials, count, derivatives) bind(c, &
         name='nlpml_material_gradient')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: name(*)
         integer(c_int32_t) :: materials(*)
         integer(c_int64_t), value :: count
         complex(c_double) :: derivatives(*)
      end function
      integer(c_int32_t) function c_create(dim, problem) bind(c, name='nlpml_create')
         import
         integer(c_int32_t), value :: dim
         type(c_ptr) :: problem
      end function
      subroutine c_destroy(problem) bind(c, name='nlpml_destroy')
         import
         type(c_ptr) :: problem
      end subroutine
      type(c_ptr) function c_message(problem) bind(c, name='nlpml_message')
         import
         type(c_ptr), value :: problem
      end function
      integer(c_int32_t) function c_copy_message(problem, buffer, capacity) bind(c, name='nlpml_copy_message')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: buffer(*)
         integer(c_int64_t), value :: capacity
      end function
      type(c_ptr) function c_version() bind(c, name='nlpml_version')
         import
      end function
      integer(c_int32_t) function c_get_info(problem, name, value) bind(c, name='nlpml_get_info')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: name(*)
         real(c_double) :: value
      end function
      integer(c_int32_t) function c_get_warning(problem, index, kind, buffer, capacity) bind(c, &
         name='nlpml_get_warning')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: index
         integer(c_int32_t) :: kind
         character(kind=c_char) :: buffer(*)
         integer(c_int64_t), value :: capacity
      end function
      integer(c_int32_t) function c_get_layout(problem, lower, shape, offset) bind(c, name='nlpml_get_layout')
         import
         type(c_ptr), value :: problem
         real(c_double) :: lower(*)
         integer(c_int64_t) :: shape(*)
         integer(c_int64_t) :: offset(*)
      end function
      integer(c_int32_t) function c_get_grid(problem, lower, shape) bind(c, name='nlpml_get_grid')
         import
         type(c_ptr), value :: problem
         real(c_double) :: lower(*)
         integer(c_int64_t) :: shape(*)
      end function
      integer(c_int32_t) function c_get_nodes(problem, x, nodes) bind(c, name='nlpml_get_nodes')
         import
         type(c_ptr), value :: problem
         real(c_double) :: x(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_unknown_nodes(problem, first, count, places) bind(c, &
         name='nlpml_get_unknown_nodes')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: first
         integer(c_int64_t), value :: count
         integer(c_int64_t) :: places(*)
      end function
      integer(c_int32_t) function c_add_material(problem, material) bind(c, name='nlpml_add_material')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t) :: material
      end function
      integer(c_int32_t) function c_set_material(problem, material, name, re, im) bind(c, &
         name='nlpml_set_material')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: material
         character(kind=c_char) :: name(*)
         real(c_double), value :: re
         real(c_double), value :: im
      end function
      integer(c_int32_t) function c_set_material_image(problem, material, name, lower, upper, pixels, values, &
         count) bind(c, name='nlpml_set_material_image')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: material
         character(kind=c_char) :: name(*)
         real(c_double) :: lower(*)
         real(c_double) :: upper(*)
         integer(c_int32_t) :: pixels(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_set_material_function(problem, material, name, sample, user) bind(c, &
         name='nlpml_set_material_function')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: material
         character(kind=c_char) :: name(*)
         type(c_funptr), value :: sample
         type(c_ptr), value :: user
      end function
      integer(c_int32_t) function c_remove_material(problem, material) bind(c, name='nlpml_remove_material')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: material
      end function
      integer(c_int32_t) function c_add_shape(problem, kind, parameters, count, material) bind(c, &
         name='nlpml_add_shape')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double) :: parameters(*)
         integer(c_int64_t), value :: count
         integer(c_int32_t), value :: material
      end function
      integer(c_int32_t) function c_get_property(problem, name, values, nodes) bind(c, name='nlpml_get_property')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: name(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_coverage(problem, material, shares, nodes) bind(c, &
         name='nlpml_get_coverage')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: material
         real(c_double) :: shares(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_add_source(problem, kind, parameters, count, amplitudes, components) bind(c, &
         name='nlpml_add_source')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double) :: parameters(*)
         integer(c_int64_t), value :: count
         complex(c_double) :: amplitudes(*)
         integer(c_int32_t), value :: components
      end function
      integer(c_int32_t) function c_add_source_function(problem, sample, user, components) bind(c, &
         name='nlpml_add_source_function')
         import
         type(c_ptr), value :: problem
         type(c_funptr), value :: sample
         type(c_ptr), value :: user
         integer(c_int32_t), value :: components
      end function
      integer(c_int32_t) function c_clear_sources(problem) bind(c, name='nlpml_clear_sources')
         import
         type(c_ptr), value :: problem
      end function
      integer(c_int32_t) function c_get_source(problem, f, nodes) bind(c, name='nlpml_get_source')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_apply(problem, x, y, unknowns) bind(c, name='nlpml_apply')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: x(*)
         complex(c_double) :: y(*)
         integer(c_int64_t), value :: unknowns
      end function
      integer(c_int32_t) function c_apply_transpose(problem, x, y, unknowns) bind(c, name='nlpml_apply_transpose')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: x(*)
         complex(c_double) :: y(*)
         integer(c_int64_t), value :: unknowns
      end function
      integer(c_int32_t) function c_get_matrix(problem, first, rows, offsets, columns, values, capacity) bind(c, &
         name='nlpml_get_matrix')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: first
         integer(c_int64_t), value :: rows
         integer(c_int64_t) :: offsets(*)
         integer(c_int64_t) :: columns(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: capacity
      end function
      integer(c_int32_t) function c_get_local_matrix(problem, first, rows, offsets, columns, values, capacity) &
         bind(c, name='nlpml_get_local_matrix')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: first
         integer(c_int64_t), value :: rows
         integer(c_int64_t) :: offsets(*)
         integer(c_int64_t) :: columns(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: capacity
      end function
      integer(c_int32_t) function c_get_local_diagonal(problem, first, rows, diagonal) bind(c, &
         name='nlpml_get_local_diagonal')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: first
         integer(c_int64_t), value :: rows
         complex(c_double) :: diagonal(*)
      end function
      integer(c_int32_t) function c_write_png(problem, path, field, nodes, part) bind(c, name='nlpml_write_png')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         complex(c_double) :: field(*)
         integer(c_int64_t), value :: nodes
         integer(c_int32_t), value :: part
      end function
      integer(c_int32_t) function c_write_vti(problem, path, name, field, nodes) bind(c, name='nlpml_write_vti')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         character(kind=c_char) :: name(*)
         complex(c_double) :: field(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_write_vti_fields(problem, path, names, fields, nodes, count) bind(c, &
         name='nlpml_write_vti_fields')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         character(kind=c_char) :: names(*)
         complex(c_double) :: fields(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_write_vti_arrays(problem, path, names, fields, nodes, components, count) &
         bind(c, name='nlpml_write_vti_arrays')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         character(kind=c_char) :: names(*)
         complex(c_double) :: fields(*)
         integer(c_int64_t), value :: nodes
         integer(c_int32_t) :: components(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_write_npy(problem, path, field, nodes) bind(c, name='nlpml_write_npy')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         complex(c_double) :: field(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_pulse(problem, f, nodes, signal, samples, dt, positions, receivers, traces) &
         bind(c, name='nlpml_pulse')
         import
         type(c_ptr), value :: problem
         real(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: signal(*)
         integer(c_int64_t), value :: samples
         real(c_double), value :: dt
         real(c_double) :: positions(*)
         integer(c_int64_t), value :: receivers
         real(c_double) :: traces(*)
      end function
      integer(c_int32_t) function c_pulse_snapshots(problem, f, nodes, signal, samples, dt, positions, receivers, &
         traces, times, snapshots, frames) bind(c, name='nlpml_pulse_snapshots')
         import
         type(c_ptr), value :: problem
         real(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: signal(*)
         integer(c_int64_t), value :: samples
         real(c_double), value :: dt
         real(c_double) :: positions(*)
         integer(c_int64_t), value :: receivers
         real(c_double) :: traces(*)
         real(c_double) :: times(*)
         real(c_double) :: snapshots(*)
         integer(c_int64_t), value :: frames
      end function
      integer(c_int32_t) function c_pulse_many(problem, f, nodes, delays, sources, signal, samples, dt, positions, &
         receivers, traces, times, snapshots, frames) bind(c, name='nlpml_pulse_many')
         import
         type(c_ptr), value :: problem
         real(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: delays(*)
         integer(c_int64_t), value :: sources
         real(c_double) :: signal(*)
         integer(c_int64_t), value :: samples
         real(c_double), value :: dt
         real(c_double) :: positions(*)
         integer(c_int64_t), value :: receivers
         real(c_double) :: traces(*)
         real(c_double) :: times(*)
         real(c_double) :: snapshots(*)
         integer(c_int64_t), value :: frames
      end function
      integer(c_int32_t) function c_write_series(problem, path, name, snapshots, nodes, times, frames) bind(c, &
         name='nlpml_write_series')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: path(*)
         character(kind=c_char) :: name(*)
         real(c_double) :: snapshots(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: times(*)
         integer(c_int64_t), value :: frames
      end function
      integer(c_int32_t) function c_resonances(problem, low, high, least_q, k, capacity, count) bind(c, &
         name='nlpml_resonances')
         import
         type(c_ptr), value :: problem
         real(c_double), value :: low
         real(c_double), value :: high
         real(c_double), value :: least_q
         complex(c_double) :: k(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_resonance_field(problem, index, u, nodes) bind(c, name='nlpml_resonance_field')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t), value :: index
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_bands(problem, corners, count, steps, high, k, bands) bind(c, &
         name='nlpml_bands')
         import
         type(c_ptr), value :: problem
         real(c_double) :: corners(*)
         integer(c_int64_t), value :: count
         integer(c_int64_t), value :: steps
         real(c_double), value :: high
         complex(c_double) :: k(*)
         integer(c_int64_t), value :: bands
      end function
      integer(c_int32_t) function c_set_medium(problem, m, nodes) bind(c, name='nlpml_set_medium')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: m(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_set_medium_mixture(problem, m, shares, nodes, parts) bind(c, &
         name='nlpml_set_medium_mixture')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: m(*)
         real(c_double) :: shares(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: parts
      end function
      integer(c_int32_t) function c_set_bond_factor(problem, factor, user, flags) bind(c, &
         name='nlpml_set_bond_factor')
         import
         type(c_ptr), value :: problem
         type(c_funptr), value :: factor
         type(c_ptr), value :: user
         integer(c_int32_t), value :: flags
      end function
      integer(c_int32_t) function c_set_cracks(problem, vertices, count) bind(c, name='nlpml_set_cracks')
         import
         type(c_ptr), value :: problem
         real(c_double) :: vertices(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_plane_wave(problem, direction, u, nodes) bind(c, name='nlpml_plane_wave')
         import
         type(c_ptr), value :: problem
         real(c_double) :: direction(*)
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_solve_scattered(problem, incident, scattered, nodes, sources) bind(c, &
         name='nlpml_solve_scattered')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: incident(*)
         complex(c_double) :: scattered(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
      end function
      integer(c_int32_t) function c_far_field(problem, f, total, nodes, directions, pattern, count) bind(c, &
         name='nlpml_far_field')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: directions(*)
         complex(c_double) :: pattern(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_far_fields(problem, f, total, nodes, sources, directions, patterns, count) &
         bind(c, name='nlpml_far_fields')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
         real(c_double) :: directions(*)
         complex(c_double) :: patterns(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_scattered_power(problem, f, total, nodes, power) bind(c, &
         name='nlpml_scattered_power')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: power
      end function
      integer(c_int32_t) function c_radiated_field(problem, f, total, nodes, positions, values, count) bind(c, &
         name='nlpml_radiated_field')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: positions(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_point_source(problem, position, f, nodes) bind(c, name='nlpml_point_source')
         import
         type(c_ptr), value :: problem
         real(c_double) :: position(*)
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_interpolate(problem, u, nodes, positions, values, count) bind(c, &
         name='nlpml_interpolate')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: positions(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_interpolate_many(problem, u, nodes, sources, positions, values, count) bind(c, &
         name='nlpml_interpolate_many')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
         real(c_double) :: positions(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_set_grid(problem, lower, shape, h) bind(c, name='nlpml_set_grid')
         import
         type(c_ptr), value :: problem
         real(c_double) :: lower(*)
         integer(c_int64_t) :: shape(*)
         real(c_double), value :: h
      end function
      integer(c_int32_t) function c_set_extent(problem, lower, upper, h) bind(c, name='nlpml_set_extent')
         import
         type(c_ptr), value :: problem
         real(c_double) :: lower(*)
         real(c_double) :: upper(*)
         real(c_double), value :: h
      end function
      integer(c_int32_t) function c_set_wavenumber(problem, re, im) bind(c, name='nlpml_set_wavenumber')
         import
         type(c_ptr), value :: problem
         real(c_double), value :: re
         real(c_double), value :: im
      end function
      integer(c_int32_t) function c_set_kernel(problem, kind, parameters, count) bind(c, name='nlpml_set_kernel')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double) :: parameters(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_set_kernel_callback(problem, kernel, user, horizon, singularity, decay, flags) &
         bind(c, name='nlpml_set_kernel_callback')
         import
         type(c_ptr), value :: problem
         type(c_funptr), value :: kernel
         type(c_ptr), value :: user
         real(c_double), value :: horizon
         real(c_double), value :: singularity
         real(c_double), value :: decay
         integer(c_int32_t), value :: flags
      end function
      integer(c_int32_t) function c_set_kernel_profile(problem, profile, user, horizon, singularity, flags) bind(c, &
         name='nlpml_set_kernel_profile')
         import
         type(c_ptr), value :: problem
         type(c_funptr), value :: profile
         type(c_ptr), value :: user
         real(c_double), value :: horizon
         real(c_double), value :: singularity
         integer(c_int32_t), value :: flags
      end function
      integer(c_int32_t) function c_set_kernel_table(problem, r, gamma, count) bind(c, &
         name='nlpml_set_kernel_table')
         import
         type(c_ptr), value :: problem
         real(c_double) :: r(*)
         real(c_double) :: gamma(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_set_stretching(problem, kind, width, z_re, z_im, power) bind(c, &
         name='nlpml_set_stretching')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double), value :: width
         real(c_double), value :: z_re
         real(c_double), value :: z_im
         real(c_double), value :: power
      end function
      integer(c_int32_t) function c_set_stretching_axes(problem, widths, z, power) bind(c, &
         name='nlpml_set_stretching_axes')
         import
         type(c_ptr), value :: problem
         real(c_double) :: widths(*)
         complex(c_double) :: z(*)
         real(c_double), value :: power
      end function
      integer(c_int32_t) function c_set_stretching_auto(problem, kind, tolerance) bind(c, &
         name='nlpml_set_stretching_auto')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double), value :: tolerance
      end function
      integer(c_int32_t) function c_freeze_layer(problem, frozen) bind(c, name='nlpml_freeze_layer')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: frozen
      end function
      integer(c_int32_t) function c_set_method(problem, method) bind(c, name='nlpml_set_method')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: method
      end function
      integer(c_int32_t) function c_set_threads(problem, threads) bind(c, name='nlpml_set_threads')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: threads
      end function
      integer(c_int32_t) function c_set_progress(problem, progress, user) bind(c, name='nlpml_set_progress')
         import
         type(c_ptr), value :: problem
         type(c_funptr), value :: progress
         type(c_ptr), value :: user
      end function
      integer(c_int32_t) function c_set_option(problem, name, value) bind(c, name='nlpml_set_option')
         import
         type(c_ptr), value :: problem
         character(kind=c_char) :: name(*)
         real(c_double), value :: value
      end function
      integer(c_int32_t) function c_set_elastic(problem, lambda, mu) bind(c, name='nlpml_set_elastic')
         import
         type(c_ptr), value :: problem
         real(c_double), value :: lambda
         real(c_double), value :: mu
      end function
      integer(c_int32_t) function c_point_force(problem, position, force, f, nodes) bind(c, &
         name='nlpml_point_force')
         import
         type(c_ptr), value :: problem
         real(c_double) :: position(*)
         real(c_double) :: force(*)
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_branch_wave(problem, branch, direction, polarisation, u, nodes) bind(c, &
         name='nlpml_branch_wave')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         real(c_double) :: direction(*)
         real(c_double) :: polarisation(*)
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_branch_far_field(problem, branch, f, total, nodes, directions, pattern, count) &
         bind(c, name='nlpml_branch_far_field')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: directions(*)
         complex(c_double) :: pattern(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_cross_sections(problem, incident, f, total, nodes, sections) bind(c, &
         name='nlpml_cross_sections')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: incident
         complex(c_double) :: f(*)
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: sections(*)
      end function
      integer(c_int32_t) function c_get_dilatation(problem, u, dilatation, nodes) bind(c, &
         name='nlpml_get_dilatation')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         complex(c_double) :: dilatation(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_rotation(problem, u, rotation, nodes) bind(c, name='nlpml_get_rotation')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         complex(c_double) :: rotation(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_assemble(problem) bind(c, name='nlpml_assemble')
         import
         type(c_ptr), value :: problem
      end function
      integer(c_int32_t) function c_solve(problem, f, u, nodes, sources) bind(c, name='nlpml_solve')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
         integer(c_int64_t), value :: sources
      end function
      integer(c_int32_t) function c_solve_extended(problem, f, u, extended_nodes, sources) bind(c, &
         name='nlpml_solve_extended')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: extended_nodes
         integer(c_int64_t), value :: sources
      end function
      integer(c_int32_t) function c_extend(problem, field, nodes, extended, extended_nodes) bind(c, &
         name='nlpml_extend')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: field(*)
         integer(c_int64_t), value :: nodes
         complex(c_double) :: extended(*)
         integer(c_int64_t), value :: extended_nodes
      end function
      integer(c_int32_t) function c_restrict(problem, extended, extended_nodes, field, nodes) bind(c, &
         name='nlpml_restrict')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: extended(*)
         integer(c_int64_t), value :: extended_nodes
         complex(c_double) :: field(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_set_side(problem, axis, end, kind) bind(c, name='nlpml_set_side')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: axis
         integer(c_int32_t), value :: end
         integer(c_int32_t), value :: kind
      end function
      integer(c_int32_t) function c_set_bloch(problem, q) bind(c, name='nlpml_set_bloch')
         import
         type(c_ptr), value :: problem
         real(c_double) :: q(*)
      end function
      integer(c_int32_t) function c_set_stiffness(problem, e, nodes) bind(c, name='nlpml_set_stiffness')
         import
         type(c_ptr), value :: problem
         real(c_double) :: e(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_set_fixed(problem, fixed, nodes) bind(c, name='nlpml_set_fixed')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t) :: fixed(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_set_kernel_springs(problem, offsets, w, count) bind(c, &
         name='nlpml_set_kernel_springs')
         import
         type(c_ptr), value :: problem
         integer(c_int64_t) :: offsets(*)
         real(c_double) :: w(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_solve_incoming(problem, end, branch, total, nodes) bind(c, &
         name='nlpml_solve_incoming')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: end
         integer(c_int32_t), value :: branch
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_guide_modes(problem, axis, end, wavenumbers, orders, speeds, capacity, &
         count) bind(c, name='nlpml_get_guide_modes')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: axis
         integer(c_int32_t), value :: end
         complex(c_double) :: wavenumbers(*)
         integer(c_int32_t) :: orders(*)
         real(c_double) :: speeds(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_solve_mode(problem, axis, end, mode, total, nodes) bind(c, &
         name='nlpml_solve_mode')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: axis
         integer(c_int32_t), value :: end
         integer(c_int64_t), value :: mode
         complex(c_double) :: total(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_outgoing_waves(problem, axis, end, wavenumbers, orders, amplitudes, powers, &
         capacity, count) bind(c, name='nlpml_get_outgoing_waves')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: axis
         integer(c_int32_t), value :: end
         complex(c_double) :: wavenumbers(*)
         integer(c_int32_t) :: orders(*)
         complex(c_double) :: amplitudes(*)
         real(c_double) :: powers(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_power_through(problem, u, nodes, axis, position, power) bind(c, &
         name='nlpml_power_through')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         integer(c_int64_t), value :: nodes
         integer(c_int32_t), value :: axis
         real(c_double), value :: position
         real(c_double) :: power
      end function
      integer(c_int32_t) function c_get_damage(problem, damage, nodes) bind(c, name='nlpml_get_damage')
         import
         type(c_ptr), value :: problem
         real(c_double) :: damage(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_get_volumes(problem, volumes, nodes) bind(c, name='nlpml_get_volumes')
         import
         type(c_ptr), value :: problem
         real(c_double) :: volumes(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_sweep(problem, f, nodes, positions, receivers, k, count, tolerance, values) &
         bind(c, name='nlpml_sweep')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: positions(*)
         integer(c_int64_t), value :: receivers
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: values(*)
      end function
      integer(c_int32_t) function c_sweep_many(problem, f, nodes, delays, sources, positions, receivers, k, count, &
         tolerance, values) bind(c, name='nlpml_sweep_many')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: delays(*)
         integer(c_int64_t), value :: sources
         real(c_double) :: positions(*)
         integer(c_int64_t), value :: receivers
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: values(*)
      end function
      integer(c_int32_t) function c_sweep_far_field(problem, f, nodes, directions, rays, k, count, tolerance, &
         patterns) bind(c, name='nlpml_sweep_far_field')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: directions(*)
         integer(c_int64_t), value :: rays
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: patterns(*)
      end function
      integer(c_int32_t) function c_sweep_far_field_many(problem, f, nodes, delays, sources, directions, rays, k, &
         count, tolerance, patterns) bind(c, name='nlpml_sweep_far_field_many')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: delays(*)
         integer(c_int64_t), value :: sources
         real(c_double) :: directions(*)
         integer(c_int64_t), value :: rays
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: patterns(*)
      end function
      integer(c_int32_t) function c_sweep_scattered(problem, branch, direction, polarisation, directions, rays, k, &
         count, tolerance, patterns) bind(c, name='nlpml_sweep_scattered')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         real(c_double) :: direction(*)
         real(c_double) :: polarisation(*)
         real(c_double) :: directions(*)
         integer(c_int64_t), value :: rays
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: patterns(*)
      end function
      integer(c_int32_t) function c_sweep_scattered_many(problem, branch, direction, polarisation, delays, sources, &
         directions, rays, k, count, tolerance, patterns) bind(c, name='nlpml_sweep_scattered_many')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         real(c_double) :: direction(*)
         real(c_double) :: polarisation(*)
         real(c_double) :: delays(*)
         integer(c_int64_t), value :: sources
         real(c_double) :: directions(*)
         integer(c_int64_t), value :: rays
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         complex(c_double) :: patterns(*)
      end function
      integer(c_int32_t) function c_sweep_cross_sections(problem, branch, direction, polarisation, k, count, &
         tolerance, sections) bind(c, name='nlpml_sweep_cross_sections')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         real(c_double) :: direction(*)
         real(c_double) :: polarisation(*)
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         real(c_double) :: sections(*)
      end function
      integer(c_int32_t) function c_sweep_cross_sections_many(problem, branch, direction, polarisation, sources, k, &
         count, tolerance, sections) bind(c, name='nlpml_sweep_cross_sections_many')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         real(c_double) :: direction(*)
         real(c_double) :: polarisation(*)
         integer(c_int64_t), value :: sources
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         real(c_double) :: sections(*)
      end function
      integer(c_int32_t) function c_sweep_incoming(problem, end, branch, slant, k, count, tolerance, shares) &
         bind(c, name='nlpml_sweep_incoming')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: end
         integer(c_int32_t), value :: branch
         real(c_double) :: slant(*)
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         real(c_double) :: shares(*)
      end function
      integer(c_int32_t) function c_sweep_mode(problem, axis, end, mode, k, count, tolerance, shares) bind(c, &
         name='nlpml_sweep_mode')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: axis
         integer(c_int32_t), value :: end
         integer(c_int64_t), value :: mode
         real(c_double) :: k(*)
         integer(c_int64_t), value :: count
         real(c_double), value :: tolerance
         real(c_double) :: shares(*)
      end function
      integer(c_int32_t) function c_get_symbol(problem, xi, mu, slope, count) bind(c, name='nlpml_get_symbol')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: xi(*)
         complex(c_double) :: mu(*)
         complex(c_double) :: slope(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_get_branch_symbol(problem, branch, xi, mu, slope, count) bind(c, &
         name='nlpml_get_branch_symbol')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         complex(c_double) :: xi(*)
         complex(c_double) :: mu(*)
         complex(c_double) :: slope(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_get_roots(problem, roots, velocities, capacity, count) bind(c, &
         name='nlpml_get_roots')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: roots(*)
         complex(c_double) :: velocities(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_get_branch_roots(problem, branch, roots, velocities, capacity, count) bind(c, &
         name='nlpml_get_branch_roots')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: branch
         complex(c_double) :: roots(*)
         complex(c_double) :: velocities(*)
         integer(c_int64_t), value :: capacity
         integer(c_int64_t) :: count
      end function
      integer(c_int32_t) function c_green_function(problem, kind, x, values, count, delta) bind(c, &
         name='nlpml_green_function')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double) :: x(*)
         complex(c_double) :: values(*)
         integer(c_int64_t), value :: count
         complex(c_double) :: delta
      end function
      integer(c_int32_t) function c_weighted_average(problem, u, average, nodes) bind(c, &
         name='nlpml_weighted_average')
         import
         type(c_ptr), value :: problem
         complex(c_double) :: u(*)
         complex(c_double) :: average(*)
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function c_decay_bound(problem, kind, f, nodes, bound, extended_nodes) bind(c, &
         name='nlpml_decay_bound')
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         complex(c_double) :: f(*)
         integer(c_int64_t), value :: nodes
         real(c_double) :: bound(*)
         integer(c_int64_t), value :: extended_nodes
      end function
   end interface

   ! Some calls as they look when they are given null pointers.
   abstract interface
      integer(c_int32_t) function null_array(problem, array, nodes) bind(c)
         import
         type(c_ptr), value :: problem, array
         integer(c_int64_t), value :: nodes
      end function
      integer(c_int32_t) function row_getter(problem, first, rows, offsets, columns, values, capacity) bind(c)
         import
         type(c_ptr), value :: problem, offsets, columns, values
         integer(c_int64_t), value :: first, rows, capacity
      end function
      integer(c_int32_t) function field_gradient(problem, u, w, nodes, sources, by_medium, by_stiffness) bind(c)
         import
         type(c_ptr), value :: problem, by_stiffness
         complex(c_double) :: u(*), w(*), by_medium(*)
         integer(c_int64_t), value :: nodes, sources
      end function
      integer(c_int32_t) function pattern_gradient(problem, u, nodes, sources, directions, w, count, by_medium, &
                                                   by_stiffness) bind(c)
         import
         type(c_ptr), value :: problem, by_stiffness
         complex(c_double) :: u(*), w(*), by_medium(*)
         real(c_double) :: directions(*)
         integer(c_int64_t), value :: nodes, sources, count
      end function
   end interface

contains

   recursive function c_string(text)
      character(*), intent(in) :: text
      character(len_trim(text) + 1, c_char) :: c_string
      c_string = trim(text)//c_null_char
   end function

   ! Default integers may have eight bytes. One that is too large for C stays too large, and does not wrap round.
   elemental integer(c_int32_t) function narrow(number)
      integer, intent(in) :: number
      integer, parameter :: largest = huge(0_c_int32_t)
      narrow = int(max(-largest, min(number, largest)), c_int32_t)
   end function

   recursive function from_c(buffer) result(text)
      character(kind=c_char), intent(in) :: buffer(*)
      character(text_capacity) :: text
      integer :: i
      text = ''
      do i = 1, text_capacity
         if (buffer(i) == c_null_char) exit
         text(i:i) = buffer(i)
      end do
   end function

   recursive function nlpml_version() result(text)
      character(16) :: text
      character(kind=c_char), pointer :: buffer(:)
      character(text_capacity) :: whole
      call c_f_pointer(c_version(), buffer, [text_capacity])
      whole = from_c(buffer)
      text = whole(:len(text))
   end function

   recursive function message(self) result(text)
      class(nlpml_problem), intent(in) :: self
      character(text_capacity) :: text
      character(kind=c_char) :: buffer(text_capacity)
      text = ''
      if (c_copy_message(self%handle, buffer, size(buffer, kind=i8)) == NLPML_OK) text = from_c(buffer)
   end function

   recursive subroutine report(status, text, stat, errmsg)
      integer, intent(in) :: status
      character(*), intent(in) :: text
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (present(stat)) stat = status
      if (status == NLPML_OK) return
      if (present(errmsg)) errmsg = text
      if (present(stat)) return
      write (error_unit, '(2a)') 'nlpml: ', trim(text)
      stop 1
   end subroutine

   recursive subroutine check(self, status, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call report(int(status), self%message(), stat, errmsg)
   end subroutine

   recursive logical function misfit(fits, name, stat, errmsg)
      logical, intent(in) :: fits
      character(*), intent(in) :: name
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      misfit = .not. fits
      if (misfit) call report(NLPML_ERROR_ARGUMENT, 'the lengths of the arrays given to '//name//' do not fit', stat, errmsg)
   end function

   recursive logical function has_zero_byte(text, stat, errmsg)
      character(*), intent(in) :: text
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer :: first
      ! Text that already ends as a C string does is whole.
      first = index(text, c_null_char)
      has_zero_byte = first > 0
      if (has_zero_byte) has_zero_byte = verify(text(first:), ' '//c_null_char) > 0
      if (has_zero_byte) call report(NLPML_ERROR_ARGUMENT, 'a name or a path has a zero byte inside it', stat, errmsg)
   end function

   ! The components of a field. If the library cannot say, the call that asked will fail too.
   recursive integer(i8) function components_of(self) result(parts)
      class(nlpml_problem), intent(in) :: self
      real(c_double) :: components
      parts = 1
      if (c_get_info(self%handle, c_string('components'), components) == NLPML_OK) parts = int(components, i8)
   end function

   ! The nodes of one field in an array of many. If there is none, the library gets the whole length to complain of.
   recursive integer(i8) function each(self, name, total)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      integer(i8), intent(in) :: total
      real(c_double) :: nodes
      each = max(total, 1_i8)
      if (c_get_info(self%handle, c_string(name), nodes) /= NLPML_OK) return
      if (mod(each, int(nodes, i8)) == 0) each = int(nodes, i8)
   end function

   recursive subroutine create(self, dim, stat, errmsg)
      class(nlpml_problem), intent(inout) :: self
      integer, intent(in) :: dim
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: status
      call self%destroy()
      status = c_create(narrow(dim), self%handle)
      if (status == NLPML_OK) then
         allocate (self%procedures)
         self%dim = dim
         self%procedures%dim = dim
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   recursive subroutine destroy(self)
      class(nlpml_problem), intent(inout) :: self
      type(sampler), pointer :: first
      call c_destroy(self%handle)
      if (.not. associated(self%procedures) .or. c_associated(self%handle)) return
      do while (associated(self%procedures%samplers))
         first => self%procedures%samplers
         self%procedures%samplers => first%next
         deallocate (first)
      end do
      deallocate (self%procedures)
   end subroutine

   recursive type(c_ptr) function user_of(self)
      class(nlpml_problem), intent(in) :: self
      user_of = c_null_ptr
      if (associated(self%procedures)) user_of = c_loc(self%procedures)
   end function

   recursive integer(c_int32_t) function call_kernel(count, x, y, r, gamma, user) bind(c, name='')
      integer(i8), value :: count
      complex(c_double), intent(in) :: x(*), y(*), r(count)
      complex(c_double), intent(out) :: gamma(count)
      type(c_ptr), value :: user
      type(callbacks), pointer :: given
      integer(i8) :: i
      call c_f_pointer(user, given)
      do i = 1, count
         gamma(i) = given%kernel(x((i - 1)*given%dim + 1:i*given%dim), y((i - 1)*given%dim + 1:i*given%dim), r(i))
      end do
      call_kernel = 0
   end function

   recursive integer(c_int32_t) function call_profile(count, r, gamma, user) bind(c, name='')
      integer(i8), value :: count
      real(c_double), intent(in) :: r(count)
      real(c_double), intent(out) :: gamma(count)
      type(c_ptr), value :: user
      type(callbacks), pointer :: given
      integer(i8) :: i
      call c_f_pointer(user, given)
      do i = 1, count
         gamma(i) = given%profile(r(i))
      end do
      call_profile = 0
   end function

   recursive integer(c_int32_t) function call_bond(count, x, y, b, user) bind(c, name='')
      integer(i8), value :: count
      real(c_double), intent(in) :: x(*), y(*)
      real(c_double), intent(out) :: b(count)
      type(c_ptr), value :: user
      type(callbacks), pointer :: given
      integer(i8) :: i
      call c_f_pointer(user, given)
      do i = 1, count
         b(i) = given%bond(x((i - 1)*given%dim + 1:i*given%dim), y((i - 1)*given%dim + 1:i*given%dim))
      end do
      call_bond = 0
   end function

   recursive integer(c_int32_t) function call_progress(stage, fraction, user) bind(c, name='')
      integer(c_int32_t), value :: stage
      real(c_double), value :: fraction
      type(c_ptr), value :: user
      type(callbacks), pointer :: given
      call c_f_pointer(user, given)
      call_progress = merge(0_c_int32_t, 1_c_int32_t, given%progress(int(stage), fraction))
   end function

   recursive integer(c_int32_t) function call_sampler(count, x, components, values, user) bind(c, name='')
      integer(i8), value :: count
      integer(c_int32_t), value :: components
      real(c_double), intent(in) :: x(*)
      complex(c_double), intent(out) :: values(count, components)
      type(c_ptr), value :: user
      type(sampler), pointer :: given
      integer(i8) :: i
      integer :: j
      call c_f_pointer(user, given)
      do j = 1, components
         do i = 1, count
            if (associated(given%material)) values(i, j) = given%material(x((i - 1)*given%dim + 1:i*given%dim))
            if (associated(given%source)) values(i, j) = given%source(x((i - 1)*given%dim + 1:i*given%dim), j - 1)
         end do
      end do
      call_sampler = 0
   end function

   ! It lives as long as the problem. One that has not been created gets none, and its call will fail.
   recursive type(c_ptr) function new_sampler(self, material, source)
      class(nlpml_problem), intent(in) :: self
      procedure(material_function), optional :: material
      procedure(source_function), optional :: source
      type(sampler), pointer :: added
      new_sampler = c_null_ptr
      if (.not. associated(self%procedures)) return
      allocate (added)
      added%dim = self%dim
      if (present(material)) added%material => material
      if (present(source)) added%source => source
      added%next => self%procedures%samplers
      self%procedures%samplers => added
      new_sampler = c_loc(added)
   end function

   recursive subroutine add_material(self, material, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out) :: material
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: number
      number = 0
      call check(self, c_add_material(self%handle, number), stat, errmsg)
      material = number
   end subroutine

   recursive subroutine set_material_function(self, material, name, sample, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      character(*), intent(in) :: name
      procedure(material_function) :: sample
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_material_function(self%handle, narrow(material), c_string(name), c_funloc(call_sampler), &
                                               new_sampler(self, material=sample)), stat, errmsg)
   end subroutine

   recursive subroutine add_source_function(self, sample, components, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      procedure(source_function) :: sample
      integer, intent(in) :: components
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_add_source_function(self%handle, c_funloc(call_sampler), new_sampler(self, source=sample), &
                                             narrow(components)), stat, errmsg)
   end subroutine

   recursive subroutine get_grid(self, lower, shape, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: lower(:)
      integer, intent(out) :: shape(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: counts(max_dim)
      if (misfit(size(lower) == self%dim .and. size(shape) == self%dim, 'get_grid', stat, errmsg)) return
      counts = 0
      call check(self, c_get_grid(self%handle, lower, counts), stat, errmsg)
      shape = int(counts(:self%dim))
   end subroutine

   ! With decay present the horizon is infinite, whatever its value.
   recursive subroutine set_kernel_callback(self, kernel, horizon, singularity, decay, flags, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      procedure(kernel_function) :: kernel
      real(c_double), intent(in) :: horizon
      real(c_double), intent(in), optional :: singularity, decay
      integer, intent(in), optional :: flags
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      real(c_double) :: reach
      integer(c_int32_t) :: status
      reach = horizon
      if (present(decay)) reach = transfer(ishft(2047_i8, 52), reach)
      status = c_set_kernel_callback(self%handle, c_funloc(call_kernel), user_of(self), reach, real_or_zero(singularity), &
                                     real_or_zero(decay), flags_or_none(flags))
      if (status == NLPML_OK) self%procedures%kernel => kernel
      call check(self, status, stat, errmsg)
   end subroutine

   recursive subroutine set_kernel_profile(self, profile, horizon, singularity, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      procedure(profile_function) :: profile
      real(c_double), intent(in) :: horizon
      real(c_double), intent(in), optional :: singularity
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: status
      status = c_set_kernel_profile(self%handle, c_funloc(call_profile), user_of(self), horizon, real_or_zero(singularity), &
                                    flags_or_none())
      if (status == NLPML_OK) self%procedures%profile => profile
      call check(self, status, stat, errmsg)
   end subroutine

   ! Without a factor, it is cleared.
   recursive subroutine set_bond_factor(self, factor, flags, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      procedure(bond_function), optional :: factor
      integer, intent(in), optional :: flags
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      type(c_funptr) :: relay
      integer(c_int32_t) :: status
      relay = c_null_funptr
      if (present(factor)) relay = c_funloc(call_bond)
      status = c_set_bond_factor(self%handle, relay, user_of(self), flags_or_none(flags))
      if (status == NLPML_OK .and. present(factor)) self%procedures%bond => factor
      call check(self, status, stat, errmsg)
   end subroutine

   ! Without a function, it is cleared.
   recursive subroutine set_progress(self, progress, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      procedure(progress_function), optional :: progress
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      type(c_funptr) :: relay
      integer(c_int32_t) :: status
      relay = c_null_funptr
      if (present(progress)) relay = c_funloc(call_progress)
      status = c_set_progress(self%handle, relay, user_of(self))
      if (status == NLPML_OK .and. present(progress)) self%procedures%progress => progress
      call check(self, status, stat, errmsg)
   end subroutine

   recursive real(c_double) function real_or_zero(value)
      real(c_double), intent(in), optional :: value
      real_or_zero = 0
      if (present(value)) real_or_zero = value
   end function

   recursive integer(c_int32_t) function flags_or_none(flags)
      integer, intent(in), optional :: flags
      flags_or_none = 0
      if (present(flags)) flags_or_none = narrow(flags)
   end function

   recursive subroutine clear_with(self, setter, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      type(c_funptr), value :: setter
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      procedure(null_array), pointer :: clear
      call c_f_procpointer(setter, clear)
      call check(self, clear(self%handle, c_null_ptr, 0_i8), stat, errmsg)
   end subroutine

   recursive subroutine clear_medium(self, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call clear_with(self, c_funloc(c_set_medium), stat, errmsg)
   end subroutine

   recursive subroutine clear_stiffness(self, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call clear_with(self, c_funloc(c_set_stiffness), stat, errmsg)
   end subroutine

   recursive subroutine clear_fixed(self, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call clear_with(self, c_funloc(c_set_fixed), stat, errmsg)
   end subroutine

   recursive subroutine get_warning(self, index, kind, text, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: index
      integer, intent(out) :: kind
      character(*), intent(out) :: text
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      character(kind=c_char) :: buffer(text_capacity)
      integer(c_int32_t) :: found
      buffer = c_null_char
      found = 0
      call check(self, c_get_warning(self%handle, int(index, i8), found, buffer, size(buffer, kind=i8)), stat, errmsg)
      kind = found
      text = from_c(buffer)
   end subroutine

   recursive subroutine get_layout(self, lower, shape, offset, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: lower(:)
      integer, intent(out) :: shape(:), offset(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: wide(max_dim, 2)
      if (misfit(all([size(lower), size(shape), size(offset)] == self%dim), 'get_layout', stat, errmsg)) return
      wide = 0
      call check(self, c_get_layout(self%handle, lower, wide(:, 1), wide(:, 2)), stat, errmsg)
      shape = int(wide(:self%dim, 1))
      offset = int(wide(:self%dim, 2))
   end subroutine

   recursive subroutine resonances(self, low, high, least_q, k, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: low, high, least_q
      complex(c_double), allocatable, intent(out) :: k(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      ! A search lists this many at first, and is read again if it found more.
      integer(i8), parameter :: first_capacity = 4096
      complex(c_double), allocatable :: first(:)
      integer(i8) :: count, again
      integer(c_int32_t) :: status
      allocate (first(first_capacity))
      count = 0
      status = c_resonances(self%handle, low, high, least_q, first, first_capacity, count)
      if (status == NLPML_OK .and. count > first_capacity) then
         allocate (k(count))
         status = c_resonances(self%handle, low, high, least_q, k, count, again)
      else
         allocate (k(min(count, first_capacity)))
         k(:) = first(:size(k))
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   ! Whether these fields, one to a column, and the gradients have the same nodes.
   recursive logical function fits_gradient(self, u, by_medium, by_stiffness) result(fits)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:, :), by_medium(:)
      real(c_double), intent(in), optional :: by_stiffness(:)
      fits = size(u, 1, i8) == components_of(self)*size(by_medium, kind=i8)
      if (present(by_stiffness)) fits = fits .and. size(by_stiffness) == size(by_medium)
   end function

   ! u and w have one field to a column.
   recursive subroutine gradient(self, u, w, by_medium, by_stiffness, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:, :), w(:, :)
      complex(c_double), intent(out) :: by_medium(:)
      real(c_double), intent(out), optional :: by_stiffness(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      procedure(field_gradient), pointer :: of_medium
      integer(i8) :: nodes
      logical :: fits
      fits = fits_gradient(self, u, by_medium, by_stiffness)
      if (misfit(fits .and. all(shape(u) == shape(w)), 'gradient', stat, errmsg)) return
      nodes = size(by_medium, kind=i8)
      if (present(by_stiffness)) then
         call check(self, c_gradient(self%handle, u, w, nodes, size(u, 2, i8), by_medium, by_stiffness), stat, errmsg)
      else
         call c_f_procpointer(c_funloc(c_gradient), of_medium)
         call check(self, of_medium(self%handle, u, w, nodes, size(u, 2, i8), by_medium, c_null_ptr), stat, errmsg)
      end if
   end subroutine

   ! u has one field to a column, and w the weights on its far field.
   recursive subroutine far_field_gradient(self, u, directions, w, by_medium, by_stiffness, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:, :), w(:, :)
      real(c_double), intent(in) :: directions(:, :)
      complex(c_double), intent(out) :: by_medium(:)
      real(c_double), intent(out), optional :: by_stiffness(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      procedure(pattern_gradient), pointer :: of_medium
      integer(i8) :: nodes, sources, count, parts
      integer(c_int32_t) :: status
      logical :: fits
      nodes = size(by_medium, kind=i8)
      sources = size(u, 2, i8)
      count = size(directions, 2, i8)
      parts = components_of(self)
      fits = fits_gradient(self, u, by_medium, by_stiffness)
      fits = fits .and. size(directions, 1) == self%dim .and. all(shape(w, i8) == [parts*count, sources])
      if (misfit(fits, 'far_field_gradient', stat, errmsg)) return
      if (present(by_stiffness)) then
         status = c_far_field_gradient(self%handle, u, nodes, sources, directions, w, count, by_medium, by_stiffness)
      else
         call c_f_procpointer(c_funloc(c_far_field_gradient), of_medium)
         status = of_medium(self%handle, u, nodes, sources, directions, w, count, by_medium, c_null_ptr)
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   recursive subroutine get_grids(self, spacings, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), allocatable, intent(out) :: spacings(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      real(c_double) :: none(1)
      integer(i8) :: count, again
      if (c_get_grids(self%handle, none, 0_i8, count) /= NLPML_OK) count = 0
      allocate (spacings(count))
      call check(self, c_get_grids(self%handle, spacings, count, again), stat, errmsg)
   end subroutine

   recursive subroutine get_roots(self, roots, velocities, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), allocatable, intent(out) :: roots(:), velocities(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      complex(c_double) :: none(1, 2)
      integer(i8) :: count, again
      if (c_get_roots(self%handle, none(:, 1), none(:, 2), 0_i8, count) /= NLPML_OK) count = 0
      allocate (roots(count), velocities(count))
      call check(self, c_get_roots(self%handle, roots, velocities, count, again), stat, errmsg)
   end subroutine

   recursive subroutine get_branch_roots(self, branch, roots, velocities, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), allocatable, intent(out) :: roots(:), velocities(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      complex(c_double) :: none(1, 2)
      integer(i8) :: count, again
      if (c_get_branch_roots(self%handle, narrow(branch), none(:, 1), none(:, 2), 0_i8, count) /= NLPML_OK) count = 0
      allocate (roots(count), velocities(count))
      call check(self, c_get_branch_roots(self%handle, narrow(branch), roots, velocities, count, again), stat, errmsg)
   end subroutine

   ! Each mode has a column of orders, with one for each axis.
   recursive subroutine get_guide_modes(self, axis, side_end, wavenumbers, orders, speeds, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis, side_end
      complex(c_double), allocatable, intent(out) :: wavenumbers(:)
      integer(c_int32_t), allocatable, intent(out) :: orders(:, :)
      real(c_double), allocatable, intent(out) :: speeds(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: count
      integer(c_int32_t) :: status
      allocate (wavenumbers(0), orders(self%dim, 0), speeds(0))
      status = c_get_guide_modes(self%handle, narrow(axis), narrow(side_end), wavenumbers, orders, speeds, 0_i8, count)
      if (status == NLPML_OK .or. status == NLPML_ERROR_INACCURATE) then
         deallocate (wavenumbers, orders, speeds)
         allocate (wavenumbers(count), orders(self%dim, count), speeds(count))
         status = c_get_guide_modes(self%handle, narrow(axis), narrow(side_end), wavenumbers, orders, speeds, &
                                    size(speeds, kind=i8), count)
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   recursive subroutine get_outgoing_waves(self, axis, side_end, wavenumbers, orders, amplitudes, powers, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis, side_end
      complex(c_double), allocatable, intent(out) :: wavenumbers(:), amplitudes(:)
      integer(c_int32_t), allocatable, intent(out) :: orders(:, :)
      real(c_double), allocatable, intent(out) :: powers(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: count
      integer(c_int32_t) :: status
      allocate (wavenumbers(0), orders(self%dim, 0), amplitudes(0), powers(0))
      status = c_get_outgoing_waves(self%handle, narrow(axis), narrow(side_end), wavenumbers, orders, amplitudes, powers, &
                                    0_i8, count)
      if (status == NLPML_OK) then
         deallocate (wavenumbers, orders, amplitudes, powers)
         allocate (wavenumbers(count), orders(self%dim, count), amplitudes(count), powers(count))
         status = c_get_outgoing_waves(self%handle, narrow(axis), narrow(side_end), wavenumbers, orders, amplitudes, powers, &
                                       size(powers, kind=i8), count)
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   ! Rows first to first + rows - 1 as CSR, with everything counted from 0.
   recursive subroutine get_matrix(self, first, rows, offsets, columns, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: first, rows
      integer(i8), allocatable, intent(out) :: offsets(:), columns(:)
      complex(c_double), allocatable, intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call read_rows(self, c_funloc(c_get_matrix), int(first, i8), int(rows, i8), offsets, columns, values, stat, errmsg)
   end subroutine

   recursive subroutine get_local_matrix(self, first, rows, offsets, columns, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: first, rows
      integer(i8), allocatable, intent(out) :: offsets(:), columns(:)
      complex(c_double), allocatable, intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call read_rows(self, c_funloc(c_get_local_matrix), int(first, i8), int(rows, i8), offsets, columns, values, stat, errmsg)
   end subroutine

   recursive subroutine read_rows(self, getter, first, rows, offsets, columns, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      type(c_funptr), value :: getter
      integer(i8), intent(in) :: first, rows
      integer(i8), allocatable, target, intent(out) :: offsets(:), columns(:)
      complex(c_double), allocatable, target, intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      procedure(row_getter), pointer :: get
      integer(c_int32_t) :: status
      integer :: failed
      call c_f_procpointer(getter, get)
      status = NLPML_OK
      allocate (offsets(max(rows, 0_i8) + 1), stat=failed)
      if (failed == 0) status = get(self%handle, first, rows, c_loc(offsets), c_null_ptr, c_null_ptr, 0_i8)
      if (failed == 0 .and. status == NLPML_OK) allocate (columns(offsets(rows + 1)), values(offsets(rows + 1)), stat=failed)
      if (failed /= 0) then
         call report(NLPML_ERROR_MEMORY, 'out of memory for the rows: read fewer at a time', stat, errmsg)
         return
      end if
      if (status == NLPML_OK .and. rows > 0) then
         status = get(self%handle, first, rows, c_loc(offsets), c_loc(columns), c_loc(values), size(values, kind=i8))
      end if
      call check(self, status, stat, errmsg)
   end subroutine

   recursive subroutine set_grid(self, lower, shape, h, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: lower(:)
      integer, intent(in) :: shape(:)
      real(c_double), intent(in) :: h
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(lower) == self%dim .and. size(shape) == self%dim, 'set_grid', stat, errmsg)) return
      call check(self, c_set_grid(self%handle, lower, int(shape, i8), h), stat, errmsg)
   end subroutine

   recursive subroutine set_extent(self, lower, upper, h, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: lower(:)
      real(c_double), intent(in) :: upper(:)
      real(c_double), intent(in) :: h
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(lower) == self%dim .and. size(upper) == self%dim, 'set_extent', stat, errmsg)) return
      call check(self, c_set_extent(self%handle, lower, upper, h), stat, errmsg)
   end subroutine

   recursive subroutine use_grid(self, lower, shape, h, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: lower(:)
      integer, intent(in) :: shape(:)
      real(c_double), intent(in) :: h
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(lower) == self%dim .and. size(shape) == self%dim, 'use_grid', stat, errmsg)) return
      call check(self, c_use_grid(self%handle, lower, int(shape, i8), h), stat, errmsg)
   end subroutine

   recursive subroutine find_field(self, kind, parameters, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_find_field(self%handle, narrow(kind), parameters, size(parameters, kind=i8)), stat, &
         errmsg)
   end subroutine

   recursive subroutine get_field_1(self, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'get_field', stat, errmsg)) return
      call check(self, c_get_field(self%handle, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_field_2(self, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'get_field', stat, errmsg)) return
      call check(self, c_get_field(self%handle, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_field_3(self, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'get_field', stat, errmsg)) return
      call check(self, c_get_field(self%handle, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_field_4(self, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'get_field', stat, errmsg)) return
      call check(self, c_get_field(self%handle, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine set_material(self, material, name, value, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      character(*), intent(in) :: name
      complex(c_double), intent(in) :: value
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_material(self%handle, narrow(material), c_string(name), real(value), aimag(value)), &
         stat, errmsg)
   end subroutine

   recursive subroutine set_material_image_1(self, material, name, lower, upper, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      character(*), intent(in) :: name
      real(c_double), intent(in) :: lower(:)
      real(c_double), intent(in) :: upper(:)
      complex(c_double), intent(in) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all([size(lower), size(upper), size(shape(values))] == self%dim), 'set_material_image', stat, &
         errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_material_image(self%handle, narrow(material), c_string(name), lower, upper, &
         narrow(shape(values)), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_material_image_2(self, material, name, lower, upper, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      character(*), intent(in) :: name
      real(c_double), intent(in) :: lower(:)
      real(c_double), intent(in) :: upper(:)
      complex(c_double), intent(in) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all([size(lower), size(upper), size(shape(values))] == self%dim), 'set_material_image', stat, &
         errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_material_image(self%handle, narrow(material), c_string(name), lower, upper, &
         narrow(shape(values)), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_material_image_3(self, material, name, lower, upper, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      character(*), intent(in) :: name
      real(c_double), intent(in) :: lower(:)
      real(c_double), intent(in) :: upper(:)
      complex(c_double), intent(in) :: values(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all([size(lower), size(upper), size(shape(values))] == self%dim), 'set_material_image', stat, &
         errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_material_image(self%handle, narrow(material), c_string(name), lower, upper, &
         narrow(shape(values)), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine remove_material(self, material, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_remove_material(self%handle, narrow(material)), stat, errmsg)
   end subroutine

   recursive subroutine add_shape_1(self, kind, parameters, material, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:)
      integer, intent(in) :: material
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_add_shape(self%handle, narrow(kind), parameters, size(parameters, kind=i8), &
         narrow(material)), stat, errmsg)
   end subroutine

   recursive subroutine add_shape_2(self, kind, parameters, material, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:,:)
      integer, intent(in) :: material
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_add_shape(self%handle, narrow(kind), parameters, size(parameters, kind=i8), &
         narrow(material)), stat, errmsg)
   end subroutine

   recursive subroutine add_shape_3(self, kind, parameters, material, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:,:,:)
      integer, intent(in) :: material
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_add_shape(self%handle, narrow(kind), parameters, size(parameters, kind=i8), &
         narrow(material)), stat, errmsg)
   end subroutine

   recursive subroutine get_property_1(self, name, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_get_property(self%handle, c_string(name), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_property_2(self, name, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_get_property(self%handle, c_string(name), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_property_3(self, name, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      complex(c_double), intent(out) :: values(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_get_property(self%handle, c_string(name), values, size(values, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_coverage_1(self, material, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      real(c_double), intent(out) :: shares(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_coverage(self%handle, narrow(material), shares, size(shares, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_coverage_2(self, material, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      real(c_double), intent(out) :: shares(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_coverage(self%handle, narrow(material), shares, size(shares, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_coverage_3(self, material, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: material
      real(c_double), intent(out) :: shares(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_coverage(self%handle, narrow(material), shares, size(shares, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine material_gradient(self, name, materials, derivatives, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      integer, intent(in) :: materials(:)
      complex(c_double), intent(out) :: derivatives(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(derivatives) == size(materials), 'material_gradient', stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_material_gradient(self%handle, c_string(name), narrow(materials), size(materials, &
         kind=i8), derivatives), stat, errmsg)
   end subroutine

   recursive subroutine add_source(self, kind, parameters, amplitudes, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:)
      complex(c_double), intent(in) :: amplitudes(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_add_source(self%handle, narrow(kind), parameters, size(parameters, kind=i8), amplitudes, &
         narrow(size(amplitudes))), stat, errmsg)
   end subroutine

   recursive subroutine clear_sources(self, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_clear_sources(self%handle), stat, errmsg)
   end subroutine

   recursive subroutine get_source_1(self, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: f(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, kind=i8), parts) == 0, 'get_source', stat, errmsg)) return
      call check(self, c_get_source(self%handle, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_source_2(self, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: f(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, kind=i8), parts) == 0, 'get_source', stat, errmsg)) return
      call check(self, c_get_source(self%handle, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_source_3(self, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: f(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, kind=i8), parts) == 0, 'get_source', stat, errmsg)) return
      call check(self, c_get_source(self%handle, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_source_4(self, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(out) :: f(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, kind=i8), parts) == 0, 'get_source', stat, errmsg)) return
      call check(self, c_get_source(self%handle, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine set_wavenumber(self, k, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: k
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_wavenumber(self%handle, real(k), aimag(k)), stat, errmsg)
   end subroutine

   recursive subroutine set_kernel(self, kind, parameters, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: parameters(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_kernel(self%handle, narrow(kind), parameters, size(parameters, kind=i8)), stat, &
         errmsg)
   end subroutine

   recursive subroutine set_kernel_table(self, r, gamma, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: r(:)
      real(c_double), intent(in) :: gamma(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(r) == size(gamma), 'set_kernel_table', stat, errmsg)) return
      call check(self, c_set_kernel_table(self%handle, r, gamma, size(r, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_kernel_springs(self, offsets, w, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: offsets(:,:)
      real(c_double), intent(in) :: w(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all(shape(offsets) == [self%dim, size(w)]), 'set_kernel_springs', stat, errmsg)) return
      call check(self, c_set_kernel_springs(self%handle, int(offsets, i8), w, size(w, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_elastic(self, lambda, mu, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: lambda
      real(c_double), intent(in) :: mu
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_elastic(self%handle, lambda, mu), stat, errmsg)
   end subroutine

   recursive subroutine set_side(self, axis, side_end, kind, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: kind
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_side(self%handle, narrow(axis), narrow(side_end), narrow(kind)), stat, errmsg)
   end subroutine

   recursive subroutine set_bloch(self, q, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: q(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(q) == self%dim, 'set_bloch', stat, errmsg)) return
      call check(self, c_set_bloch(self%handle, q), stat, errmsg)
   end subroutine

   recursive subroutine set_stretching(self, kind, width, z, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: width
      complex(c_double), intent(in) :: z
      real(c_double), intent(in) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_stretching(self%handle, narrow(kind), width, real(z), aimag(z), power), stat, errmsg)
   end subroutine

   recursive subroutine set_stretching_axes(self, widths, z, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: widths(:)
      complex(c_double), intent(in) :: z(:)
      real(c_double), intent(in) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(widths) == self%dim .and. size(z) == self%dim, 'set_stretching_axes', stat, errmsg)) return
      call check(self, c_set_stretching_axes(self%handle, widths, z, power), stat, errmsg)
   end subroutine

   recursive subroutine set_stretching_auto(self, kind, tolerance, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: tolerance
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_stretching_auto(self%handle, narrow(kind), tolerance), stat, errmsg)
   end subroutine

   recursive subroutine freeze_layer(self, frozen, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      logical, intent(in) :: frozen
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_freeze_layer(self%handle, merge(1_c_int32_t, 0_c_int32_t, frozen)), stat, errmsg)
   end subroutine

   recursive subroutine set_method(self, method, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: method
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_method(self%handle, narrow(method)), stat, errmsg)
   end subroutine

   recursive subroutine set_threads(self, threads, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: threads
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_threads(self%handle, narrow(threads)), stat, errmsg)
   end subroutine

   recursive subroutine set_option(self, name, value, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      real(c_double), intent(in) :: value
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_set_option(self%handle, c_string(name), value), stat, errmsg)
   end subroutine

   recursive subroutine set_medium_1(self, m, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: m(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_medium(self%handle, m, size(m, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_medium_2(self, m, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: m(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_medium(self%handle, m, size(m, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_medium_3(self, m, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: m(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_medium(self%handle, m, size(m, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_medium_mixture(self, m, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: m(:,:)
      real(c_double), intent(in) :: shares(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all(shape(m) == shape(shares)), 'set_medium_mixture', stat, errmsg)) return
      call check(self, c_set_medium_mixture(self%handle, m, shares, size(m, 1, i8), size(m, 2, i8)), stat, errmsg)
   end subroutine

   recursive subroutine mixture_gradient(self, m, shares, by_medium, by_parts, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: m(:,:)
      real(c_double), intent(in) :: shares(:,:)
      complex(c_double), intent(in) :: by_medium(:)
      complex(c_double), intent(out) :: by_parts(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(m, 1) == size(by_medium) .and. all(shape(m) == shape(shares)) .and. all(shape(m) == &
         shape(by_parts)), 'mixture_gradient', stat, errmsg)) return
      call check(self, c_mixture_gradient(self%handle, m, shares, size(by_medium, kind=i8), size(m, 2, i8), &
         by_medium, by_parts), stat, errmsg)
   end subroutine

   recursive subroutine set_stiffness_1(self, e, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: e(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_stiffness(self%handle, e, size(e, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_stiffness_2(self, e, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: e(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_stiffness(self%handle, e, size(e, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_stiffness_3(self, e, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: e(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_set_stiffness(self%handle, e, size(e, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_fixed_1(self, fixed, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      logical, intent(in) :: fixed(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t), allocatable :: flags(:)
      integer :: failed
      allocate (flags(size(fixed, 1, i8)), stat=failed)
      if (failed /= 0) then
         call report(NLPML_ERROR_MEMORY, 'out of memory for the flags: use a smaller grid', stat, errmsg)
         return
      end if
      flags(:) = 0
      where (fixed) flags = 1
      call check(self, c_set_fixed(self%handle, flags, size(fixed, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_fixed_2(self, fixed, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      logical, intent(in) :: fixed(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t), allocatable :: flags(:,:)
      integer :: failed
      allocate (flags(size(fixed, 1, i8), size(fixed, 2, i8)), stat=failed)
      if (failed /= 0) then
         call report(NLPML_ERROR_MEMORY, 'out of memory for the flags: use a smaller grid', stat, errmsg)
         return
      end if
      flags(:,:) = 0
      where (fixed) flags = 1
      call check(self, c_set_fixed(self%handle, flags, size(fixed, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_fixed_3(self, fixed, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      logical, intent(in) :: fixed(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(c_int32_t), allocatable :: flags(:,:,:)
      integer :: failed
      allocate (flags(size(fixed, 1, i8), size(fixed, 2, i8), size(fixed, 3, i8)), stat=failed)
      if (failed /= 0) then
         call report(NLPML_ERROR_MEMORY, 'out of memory for the flags: use a smaller grid', stat, errmsg)
         return
      end if
      flags(:,:,:) = 0
      where (fixed) flags = 1
      call check(self, c_set_fixed(self%handle, flags, size(fixed, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine set_cracks(self, vertices, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: vertices(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(vertices, 1) == self%dim .and. size(vertices, 2) == self%dim, 'set_cracks', stat, errmsg)) &
         return
      call check(self, c_set_cracks(self%handle, vertices, size(vertices, kind=i8)/self%dim**2), stat, errmsg)
   end subroutine

   recursive subroutine assemble(self, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_assemble(self%handle), stat, errmsg)
   end subroutine

   recursive subroutine solve_1(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve', stat, &
         errmsg)) return
      call check(self, c_solve(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_2(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve', stat, &
         errmsg)) return
      call check(self, c_solve(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_3(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve', stat, &
         errmsg)) return
      call check(self, c_solve(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_4(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve', stat, &
         errmsg)) return
      call check(self, c_solve(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_scattered_1(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_scattered', &
         stat, errmsg)) return
      call check(self, c_solve_scattered(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_scattered_2(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_scattered', &
         stat, errmsg)) return
      call check(self, c_solve_scattered(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_scattered_3(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_scattered', &
         stat, errmsg)) return
      call check(self, c_solve_scattered(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_scattered_4(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_scattered', &
         stat, errmsg)) return
      call check(self, c_solve_scattered(self%handle, f, u, each(self, 'nodes', size(f, kind=i8)/parts), size(f, &
         kind=i8)/parts/each(self, 'nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_extended_1(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_extended', &
         stat, errmsg)) return
      call check(self, c_solve_extended(self%handle, f, u, each(self, 'extended_nodes', size(f, kind=i8)/parts), &
         size(f, kind=i8)/parts/each(self, 'extended_nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_extended_2(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_extended', &
         stat, errmsg)) return
      call check(self, c_solve_extended(self%handle, f, u, each(self, 'extended_nodes', size(f, kind=i8)/parts), &
         size(f, kind=i8)/parts/each(self, 'extended_nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_extended_3(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_extended', &
         stat, errmsg)) return
      call check(self, c_solve_extended(self%handle, f, u, each(self, 'extended_nodes', size(f, kind=i8)/parts), &
         size(f, kind=i8)/parts/each(self, 'extended_nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_extended_4(self, f, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(u, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, 'solve_extended', &
         stat, errmsg)) return
      call check(self, c_solve_extended(self%handle, f, u, each(self, 'extended_nodes', size(f, kind=i8)/parts), &
         size(f, kind=i8)/parts/each(self, 'extended_nodes', size(f, kind=i8)/parts)), stat, errmsg)
   end subroutine

   recursive subroutine solve_incoming_1(self, side_end, branch, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: side_end
      integer, intent(in) :: branch
      complex(c_double), intent(out) :: total(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_incoming', stat, errmsg)) return
      call check(self, c_solve_incoming(self%handle, narrow(side_end), narrow(branch), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_incoming_2(self, side_end, branch, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: side_end
      integer, intent(in) :: branch
      complex(c_double), intent(out) :: total(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_incoming', stat, errmsg)) return
      call check(self, c_solve_incoming(self%handle, narrow(side_end), narrow(branch), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_incoming_3(self, side_end, branch, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: side_end
      integer, intent(in) :: branch
      complex(c_double), intent(out) :: total(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_incoming', stat, errmsg)) return
      call check(self, c_solve_incoming(self%handle, narrow(side_end), narrow(branch), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_incoming_4(self, side_end, branch, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: side_end
      integer, intent(in) :: branch
      complex(c_double), intent(out) :: total(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_incoming', stat, errmsg)) return
      call check(self, c_solve_incoming(self%handle, narrow(side_end), narrow(branch), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_mode_1(self, axis, side_end, mode, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: mode
      complex(c_double), intent(out) :: total(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_mode', stat, errmsg)) return
      call check(self, c_solve_mode(self%handle, narrow(axis), narrow(side_end), int(mode, i8), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_mode_2(self, axis, side_end, mode, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: mode
      complex(c_double), intent(out) :: total(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_mode', stat, errmsg)) return
      call check(self, c_solve_mode(self%handle, narrow(axis), narrow(side_end), int(mode, i8), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_mode_3(self, axis, side_end, mode, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: mode
      complex(c_double), intent(out) :: total(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_mode', stat, errmsg)) return
      call check(self, c_solve_mode(self%handle, narrow(axis), narrow(side_end), int(mode, i8), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine solve_mode_4(self, axis, side_end, mode, total, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: mode
      complex(c_double), intent(out) :: total(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(total, kind=i8), parts) == 0, 'solve_mode', stat, errmsg)) return
      call check(self, c_solve_mode(self%handle, narrow(axis), narrow(side_end), int(mode, i8), total, size(total, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine power_through_1(self, u, axis, position, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:)
      integer, intent(in) :: axis
      real(c_double), intent(in) :: position
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'power_through', stat, errmsg)) return
      call check(self, c_power_through(self%handle, u, size(u, kind=i8)/parts, narrow(axis), position, power), &
         stat, errmsg)
   end subroutine

   recursive subroutine power_through_2(self, u, axis, position, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:)
      integer, intent(in) :: axis
      real(c_double), intent(in) :: position
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'power_through', stat, errmsg)) return
      call check(self, c_power_through(self%handle, u, size(u, kind=i8)/parts, narrow(axis), position, power), &
         stat, errmsg)
   end subroutine

   recursive subroutine power_through_3(self, u, axis, position, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:)
      integer, intent(in) :: axis
      real(c_double), intent(in) :: position
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'power_through', stat, errmsg)) return
      call check(self, c_power_through(self%handle, u, size(u, kind=i8)/parts, narrow(axis), position, power), &
         stat, errmsg)
   end subroutine

   recursive subroutine power_through_4(self, u, axis, position, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:,:)
      integer, intent(in) :: axis
      real(c_double), intent(in) :: position
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'power_through', stat, errmsg)) return
      call check(self, c_power_through(self%handle, u, size(u, kind=i8)/parts, narrow(axis), position, power), &
         stat, errmsg)
   end subroutine

   recursive subroutine get_damage_1(self, damage, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: damage(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_damage(self%handle, damage, size(damage, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_damage_2(self, damage, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: damage(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_damage(self%handle, damage, size(damage, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_damage_3(self, damage, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: damage(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_damage(self%handle, damage, size(damage, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_volumes_1(self, volumes, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: volumes(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_volumes(self%handle, volumes, size(volumes, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_volumes_2(self, volumes, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: volumes(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_volumes(self%handle, volumes, size(volumes, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_volumes_3(self, volumes, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: volumes(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_volumes(self%handle, volumes, size(volumes, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine extend_1(self, field, extended, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: field(:)
      complex(c_double), intent(out) :: extended(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0 .and. mod(size(extended, kind=i8), parts) == 0, 'extend', &
         stat, errmsg)) return
      call check(self, c_extend(self%handle, field, size(field, kind=i8)/parts, extended, size(extended, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine extend_2(self, field, extended, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: field(:,:)
      complex(c_double), intent(out) :: extended(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0 .and. mod(size(extended, kind=i8), parts) == 0, 'extend', &
         stat, errmsg)) return
      call check(self, c_extend(self%handle, field, size(field, kind=i8)/parts, extended, size(extended, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine extend_3(self, field, extended, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: field(:,:,:)
      complex(c_double), intent(out) :: extended(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0 .and. mod(size(extended, kind=i8), parts) == 0, 'extend', &
         stat, errmsg)) return
      call check(self, c_extend(self%handle, field, size(field, kind=i8)/parts, extended, size(extended, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine extend_4(self, field, extended, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: field(:,:,:,:)
      complex(c_double), intent(out) :: extended(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0 .and. mod(size(extended, kind=i8), parts) == 0, 'extend', &
         stat, errmsg)) return
      call check(self, c_extend(self%handle, field, size(field, kind=i8)/parts, extended, size(extended, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine restrict_1(self, extended, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: extended(:)
      complex(c_double), intent(out) :: field(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(extended, kind=i8), parts) == 0 .and. mod(size(field, kind=i8), parts) == 0, 'restrict', &
         stat, errmsg)) return
      call check(self, c_restrict(self%handle, extended, size(extended, kind=i8)/parts, field, size(field, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine restrict_2(self, extended, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: extended(:,:)
      complex(c_double), intent(out) :: field(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(extended, kind=i8), parts) == 0 .and. mod(size(field, kind=i8), parts) == 0, 'restrict', &
         stat, errmsg)) return
      call check(self, c_restrict(self%handle, extended, size(extended, kind=i8)/parts, field, size(field, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine restrict_3(self, extended, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: extended(:,:,:)
      complex(c_double), intent(out) :: field(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(extended, kind=i8), parts) == 0 .and. mod(size(field, kind=i8), parts) == 0, 'restrict', &
         stat, errmsg)) return
      call check(self, c_restrict(self%handle, extended, size(extended, kind=i8)/parts, field, size(field, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine restrict_4(self, extended, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: extended(:,:,:,:)
      complex(c_double), intent(out) :: field(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(extended, kind=i8), parts) == 0 .and. mod(size(field, kind=i8), parts) == 0, 'restrict', &
         stat, errmsg)) return
      call check(self, c_restrict(self%handle, extended, size(extended, kind=i8)/parts, field, size(field, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine apply(self, x, y, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: x(:)
      complex(c_double), intent(out) :: y(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(x, kind=i8) == size(y, kind=i8), 'apply', stat, errmsg)) return
      call check(self, c_apply(self%handle, x, y, size(x, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine apply_transpose(self, x, y, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: x(:)
      complex(c_double), intent(out) :: y(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(x, kind=i8) == size(y, kind=i8), 'apply_transpose', stat, errmsg)) return
      call check(self, c_apply_transpose(self%handle, x, y, size(x, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine plane_wave_1(self, direction, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: direction(:)
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. mod(size(u, kind=i8), parts) == 0, 'plane_wave', stat, errmsg)) &
         return
      call check(self, c_plane_wave(self%handle, direction, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine plane_wave_2(self, direction, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: direction(:)
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. mod(size(u, kind=i8), parts) == 0, 'plane_wave', stat, errmsg)) &
         return
      call check(self, c_plane_wave(self%handle, direction, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine plane_wave_3(self, direction, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: direction(:)
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. mod(size(u, kind=i8), parts) == 0, 'plane_wave', stat, errmsg)) &
         return
      call check(self, c_plane_wave(self%handle, direction, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine plane_wave_4(self, direction, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: direction(:)
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. mod(size(u, kind=i8), parts) == 0, 'plane_wave', stat, errmsg)) &
         return
      call check(self, c_plane_wave(self%handle, direction, u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_wave_1(self, branch, direction, polarisation, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. mod(size(u, kind=i8), &
         parts) == 0, 'branch_wave', stat, errmsg)) return
      call check(self, c_branch_wave(self%handle, narrow(branch), direction, polarisation, u, size(u, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_wave_2(self, branch, direction, polarisation, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. mod(size(u, kind=i8), &
         parts) == 0, 'branch_wave', stat, errmsg)) return
      call check(self, c_branch_wave(self%handle, narrow(branch), direction, polarisation, u, size(u, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_wave_3(self, branch, direction, polarisation, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. mod(size(u, kind=i8), &
         parts) == 0, 'branch_wave', stat, errmsg)) return
      call check(self, c_branch_wave(self%handle, narrow(branch), direction, polarisation, u, size(u, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_wave_4(self, branch, direction, polarisation, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. mod(size(u, kind=i8), &
         parts) == 0, 'branch_wave', stat, errmsg)) return
      call check(self, c_branch_wave(self%handle, narrow(branch), direction, polarisation, u, size(u, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine far_field_1(self, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(in) :: total(:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'far_field', stat, errmsg)) return
      call check(self, c_far_field(self%handle, f, total, size(f, kind=i8)/parts, directions, pattern, &
         size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine far_field_2(self, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'far_field', stat, errmsg)) return
      call check(self, c_far_field(self%handle, f, total, size(f, kind=i8)/parts, directions, pattern, &
         size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine far_field_3(self, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(in) :: total(:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'far_field', stat, errmsg)) return
      call check(self, c_far_field(self%handle, f, total, size(f, kind=i8)/parts, directions, pattern, &
         size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine far_field_4(self, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(in) :: total(:,:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'far_field', stat, errmsg)) return
      call check(self, c_far_field(self%handle, f, total, size(f, kind=i8)/parts, directions, pattern, &
         size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_far_field_1(self, branch, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(in) :: total(:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'branch_far_field', stat, errmsg)) return
      call check(self, c_branch_far_field(self%handle, narrow(branch), f, total, size(f, kind=i8)/parts, &
         directions, pattern, size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_far_field_2(self, branch, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'branch_far_field', stat, errmsg)) return
      call check(self, c_branch_far_field(self%handle, narrow(branch), f, total, size(f, kind=i8)/parts, &
         directions, pattern, size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_far_field_3(self, branch, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(in) :: total(:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'branch_far_field', stat, errmsg)) return
      call check(self, c_branch_far_field(self%handle, narrow(branch), f, total, size(f, kind=i8)/parts, &
         directions, pattern, size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine branch_far_field_4(self, branch, f, total, directions, pattern, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(in) :: total(:,:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: pattern(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(directions, i8) == [int(self%dim, i8), &
         size(pattern, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(pattern, kind=i8), &
         parts) == 0, 'branch_far_field', stat, errmsg)) return
      call check(self, c_branch_far_field(self%handle, narrow(branch), f, total, size(f, kind=i8)/parts, &
         directions, pattern, size(pattern, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine radiated_field_1(self, f, total, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(in) :: total(:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(positions, i8) == [int(self%dim, i8), &
         size(values, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(values, kind=i8), &
         parts) == 0, 'radiated_field', stat, errmsg)) return
      call check(self, c_radiated_field(self%handle, f, total, size(f, kind=i8)/parts, positions, values, &
         size(values, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine radiated_field_2(self, f, total, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(positions, i8) == [int(self%dim, i8), &
         size(values, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(values, kind=i8), &
         parts) == 0, 'radiated_field', stat, errmsg)) return
      call check(self, c_radiated_field(self%handle, f, total, size(f, kind=i8)/parts, positions, values, &
         size(values, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine radiated_field_3(self, f, total, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(in) :: total(:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(positions, i8) == [int(self%dim, i8), &
         size(values, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(values, kind=i8), &
         parts) == 0, 'radiated_field', stat, errmsg)) return
      call check(self, c_radiated_field(self%handle, f, total, size(f, kind=i8)/parts, positions, values, &
         size(values, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine radiated_field_4(self, f, total, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(in) :: total(:,:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. all(shape(positions, i8) == [int(self%dim, i8), &
         size(values, kind=i8)/parts]) .and. mod(size(f, kind=i8), parts) == 0 .and. mod(size(values, kind=i8), &
         parts) == 0, 'radiated_field', stat, errmsg)) return
      call check(self, c_radiated_field(self%handle, f, total, size(f, kind=i8)/parts, positions, values, &
         size(values, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine scattered_power_1(self, f, total, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(in) :: total(:)
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, &
         'scattered_power', stat, errmsg)) return
      call check(self, c_scattered_power(self%handle, f, total, size(f, kind=i8)/parts, power), stat, errmsg)
   end subroutine

   recursive subroutine scattered_power_2(self, f, total, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, &
         'scattered_power', stat, errmsg)) return
      call check(self, c_scattered_power(self%handle, f, total, size(f, kind=i8)/parts, power), stat, errmsg)
   end subroutine

   recursive subroutine scattered_power_3(self, f, total, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(in) :: total(:,:,:)
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, &
         'scattered_power', stat, errmsg)) return
      call check(self, c_scattered_power(self%handle, f, total, size(f, kind=i8)/parts, power), stat, errmsg)
   end subroutine

   recursive subroutine scattered_power_4(self, f, total, power, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(in) :: total(:,:,:,:)
      real(c_double), intent(out) :: power
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. mod(size(f, kind=i8), parts) == 0, &
         'scattered_power', stat, errmsg)) return
      call check(self, c_scattered_power(self%handle, f, total, size(f, kind=i8)/parts, power), stat, errmsg)
   end subroutine

   recursive subroutine cross_sections_1(self, incident, f, total, sections, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: incident
      complex(c_double), intent(in) :: f(:)
      complex(c_double), intent(in) :: total(:)
      real(c_double), intent(out) :: sections(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. size(sections) == 2 .and. mod(size(f, kind=i8), &
         parts) == 0, 'cross_sections', stat, errmsg)) return
      call check(self, c_cross_sections(self%handle, narrow(incident), f, total, size(f, kind=i8)/parts, sections), &
         stat, errmsg)
   end subroutine

   recursive subroutine cross_sections_2(self, incident, f, total, sections, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: incident
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(out) :: sections(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. size(sections) == 2 .and. mod(size(f, kind=i8), &
         parts) == 0, 'cross_sections', stat, errmsg)) return
      call check(self, c_cross_sections(self%handle, narrow(incident), f, total, size(f, kind=i8)/parts, sections), &
         stat, errmsg)
   end subroutine

   recursive subroutine cross_sections_3(self, incident, f, total, sections, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: incident
      complex(c_double), intent(in) :: f(:,:,:)
      complex(c_double), intent(in) :: total(:,:,:)
      real(c_double), intent(out) :: sections(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. size(sections) == 2 .and. mod(size(f, kind=i8), &
         parts) == 0, 'cross_sections', stat, errmsg)) return
      call check(self, c_cross_sections(self%handle, narrow(incident), f, total, size(f, kind=i8)/parts, sections), &
         stat, errmsg)
   end subroutine

   recursive subroutine cross_sections_4(self, incident, f, total, sections, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: incident
      complex(c_double), intent(in) :: f(:,:,:,:)
      complex(c_double), intent(in) :: total(:,:,:,:)
      real(c_double), intent(out) :: sections(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(f, kind=i8) == size(total, kind=i8) .and. size(sections) == 2 .and. mod(size(f, kind=i8), &
         parts) == 0, 'cross_sections', stat, errmsg)) return
      call check(self, c_cross_sections(self%handle, narrow(incident), f, total, size(f, kind=i8)/parts, sections), &
         stat, errmsg)
   end subroutine

   recursive subroutine point_source_1(self, position, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      complex(c_double), intent(out) :: f(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. mod(size(f, kind=i8), parts) == 0, 'point_source', stat, errmsg)) &
         return
      call check(self, c_point_source(self%handle, position, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_source_2(self, position, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      complex(c_double), intent(out) :: f(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. mod(size(f, kind=i8), parts) == 0, 'point_source', stat, errmsg)) &
         return
      call check(self, c_point_source(self%handle, position, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_source_3(self, position, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      complex(c_double), intent(out) :: f(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. mod(size(f, kind=i8), parts) == 0, 'point_source', stat, errmsg)) &
         return
      call check(self, c_point_source(self%handle, position, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_force_1(self, position, force, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      real(c_double), intent(in) :: force(:)
      complex(c_double), intent(out) :: f(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. size(force) == self%dim .and. mod(size(f, kind=i8), parts) == 0, &
         'point_force', stat, errmsg)) return
      call check(self, c_point_force(self%handle, position, force, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_force_2(self, position, force, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      real(c_double), intent(in) :: force(:)
      complex(c_double), intent(out) :: f(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. size(force) == self%dim .and. mod(size(f, kind=i8), parts) == 0, &
         'point_force', stat, errmsg)) return
      call check(self, c_point_force(self%handle, position, force, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_force_3(self, position, force, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      real(c_double), intent(in) :: force(:)
      complex(c_double), intent(out) :: f(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. size(force) == self%dim .and. mod(size(f, kind=i8), parts) == 0, &
         'point_force', stat, errmsg)) return
      call check(self, c_point_force(self%handle, position, force, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine point_force_4(self, position, force, f, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: position(:)
      real(c_double), intent(in) :: force(:)
      complex(c_double), intent(out) :: f(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(position) == self%dim .and. size(force) == self%dim .and. mod(size(f, kind=i8), parts) == 0, &
         'point_force', stat, errmsg)) return
      call check(self, c_point_force(self%handle, position, force, f, size(f, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine interpolate_1(self, u, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(positions, i8) == [int(self%dim, i8), size(values, kind=i8)/parts]) .and. mod(size(u, &
         kind=i8), parts) == 0 .and. mod(size(values, kind=i8), parts) == 0, 'interpolate', stat, errmsg)) return
      call check(self, c_interpolate(self%handle, u, size(u, kind=i8)/parts, positions, values, size(values, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine interpolate_2(self, u, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(positions, i8) == [int(self%dim, i8), size(values, kind=i8)/parts]) .and. mod(size(u, &
         kind=i8), parts) == 0 .and. mod(size(values, kind=i8), parts) == 0, 'interpolate', stat, errmsg)) return
      call check(self, c_interpolate(self%handle, u, size(u, kind=i8)/parts, positions, values, size(values, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine interpolate_3(self, u, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(positions, i8) == [int(self%dim, i8), size(values, kind=i8)/parts]) .and. mod(size(u, &
         kind=i8), parts) == 0 .and. mod(size(values, kind=i8), parts) == 0, 'interpolate', stat, errmsg)) return
      call check(self, c_interpolate(self%handle, u, size(u, kind=i8)/parts, positions, values, size(values, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine interpolate_4(self, u, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(positions, i8) == [int(self%dim, i8), size(values, kind=i8)/parts]) .and. mod(size(u, &
         kind=i8), parts) == 0 .and. mod(size(values, kind=i8), parts) == 0, 'interpolate', stat, errmsg)) return
      call check(self, c_interpolate(self%handle, u, size(u, kind=i8)/parts, positions, values, size(values, &
         kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_dilatation_1(self, u, dilatation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:)
      complex(c_double), intent(out) :: dilatation(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(dilatation, kind=i8) == size(u, kind=i8)/parts .and. mod(size(u, kind=i8), parts) == 0, &
         'get_dilatation', stat, errmsg)) return
      call check(self, c_get_dilatation(self%handle, u, dilatation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_dilatation_2(self, u, dilatation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:)
      complex(c_double), intent(out) :: dilatation(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(dilatation, kind=i8) == size(u, kind=i8)/parts .and. mod(size(u, kind=i8), parts) == 0, &
         'get_dilatation', stat, errmsg)) return
      call check(self, c_get_dilatation(self%handle, u, dilatation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_dilatation_3(self, u, dilatation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:)
      complex(c_double), intent(out) :: dilatation(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(dilatation, kind=i8) == size(u, kind=i8)/parts .and. mod(size(u, kind=i8), parts) == 0, &
         'get_dilatation', stat, errmsg)) return
      call check(self, c_get_dilatation(self%handle, u, dilatation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_dilatation_4(self, u, dilatation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:,:)
      complex(c_double), intent(out) :: dilatation(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(dilatation, kind=i8) == size(u, kind=i8)/parts .and. mod(size(u, kind=i8), parts) == 0, &
         'get_dilatation', stat, errmsg)) return
      call check(self, c_get_dilatation(self%handle, u, dilatation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_rotation_1(self, u, rotation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:)
      complex(c_double), intent(out) :: rotation(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(rotation, kind=i8) == size(u, kind=i8)/parts*merge(3, 1, self%dim == 3) .and. mod(size(u, &
         kind=i8), parts) == 0, 'get_rotation', stat, errmsg)) return
      call check(self, c_get_rotation(self%handle, u, rotation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_rotation_2(self, u, rotation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:)
      complex(c_double), intent(out) :: rotation(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(rotation, kind=i8) == size(u, kind=i8)/parts*merge(3, 1, self%dim == 3) .and. mod(size(u, &
         kind=i8), parts) == 0, 'get_rotation', stat, errmsg)) return
      call check(self, c_get_rotation(self%handle, u, rotation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_rotation_3(self, u, rotation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:)
      complex(c_double), intent(out) :: rotation(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(rotation, kind=i8) == size(u, kind=i8)/parts*merge(3, 1, self%dim == 3) .and. mod(size(u, &
         kind=i8), parts) == 0, 'get_rotation', stat, errmsg)) return
      call check(self, c_get_rotation(self%handle, u, rotation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_rotation_4(self, u, rotation, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:,:,:)
      complex(c_double), intent(out) :: rotation(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(rotation, kind=i8) == size(u, kind=i8)/parts*merge(3, 1, self%dim == 3) .and. mod(size(u, &
         kind=i8), parts) == 0, 'get_rotation', stat, errmsg)) return
      call check(self, c_get_rotation(self%handle, u, rotation, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine get_info(self, name, value, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: name
      real(c_double), intent(out) :: value
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_get_info(self%handle, c_string(name), value), stat, errmsg)
   end subroutine

   recursive subroutine get_nodes(self, x, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(out) :: x(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(x, 1) == self%dim, 'get_nodes', stat, errmsg)) return
      call check(self, c_get_nodes(self%handle, x, size(x, kind=i8)/self%dim), stat, errmsg)
   end subroutine

   recursive subroutine get_unknown_nodes(self, first, places, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: first
      integer(i8), intent(out) :: places(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_unknown_nodes(self%handle, int(first, i8), size(places, kind=i8), places), stat, &
         errmsg)
   end subroutine

   recursive subroutine get_local_diagonal(self, first, diagonal, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: first
      complex(c_double), intent(out) :: diagonal(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_get_local_diagonal(self%handle, int(first, i8), size(diagonal, kind=i8), diagonal), stat, &
         errmsg)
   end subroutine

   recursive subroutine get_symbol(self, xi, mu, slope, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: xi(:)
      complex(c_double), intent(out) :: mu(:)
      complex(c_double), intent(out) :: slope(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(xi, kind=i8) == size(mu, kind=i8) .and. size(xi, kind=i8) == size(slope, kind=i8), &
         'get_symbol', stat, errmsg)) return
      call check(self, c_get_symbol(self%handle, xi, mu, slope, size(xi, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine get_branch_symbol(self, branch, xi, mu, slope, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      complex(c_double), intent(in) :: xi(:)
      complex(c_double), intent(out) :: mu(:)
      complex(c_double), intent(out) :: slope(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(xi, kind=i8) == size(mu, kind=i8) .and. size(xi, kind=i8) == size(slope, kind=i8), &
         'get_branch_symbol', stat, errmsg)) return
      call check(self, c_get_branch_symbol(self%handle, narrow(branch), xi, mu, slope, size(xi, kind=i8)), stat, &
         errmsg)
   end subroutine

   recursive subroutine green_function(self, kind, x, values, delta, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      real(c_double), intent(in) :: x(:)
      complex(c_double), intent(out) :: values(:)
      complex(c_double), intent(out) :: delta
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(x, kind=i8) == size(values, kind=i8), 'green_function', stat, errmsg)) return
      call check(self, c_green_function(self%handle, narrow(kind), x, values, size(x, kind=i8), delta), stat, &
         errmsg)
   end subroutine

   recursive subroutine weighted_average(self, u, average, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:)
      complex(c_double), intent(out) :: average(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(u, kind=i8) == size(average, kind=i8), 'weighted_average', stat, errmsg)) return
      call check(self, c_weighted_average(self%handle, u, average, size(u, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine decay_bound(self, kind, f, bound, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: kind
      complex(c_double), intent(in) :: f(:)
      real(c_double), intent(out) :: bound(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      call check(self, c_decay_bound(self%handle, narrow(kind), f, size(f, kind=i8), bound, size(bound, kind=i8)), &
         stat, errmsg)
   end subroutine

   recursive subroutine write_png_1(self, path, field, part, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:)
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_png(self%handle, c_string(path), field, size(field, kind=i8), narrow(part)), stat, &
         errmsg)
   end subroutine

   recursive subroutine write_png_2(self, path, field, part, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:,:)
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_png(self%handle, c_string(path), field, size(field, kind=i8), narrow(part)), stat, &
         errmsg)
   end subroutine

   recursive subroutine write_png_3(self, path, field, part, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:,:,:)
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_png(self%handle, c_string(path), field, size(field, kind=i8), narrow(part)), stat, &
         errmsg)
   end subroutine

   recursive subroutine write_vti_1(self, path, name, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      complex(c_double), intent(in) :: field(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_vti', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_vti(self%handle, c_string(path), c_string(name), field, size(field, kind=i8)/parts), &
         stat, errmsg)
   end subroutine

   recursive subroutine write_vti_2(self, path, name, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      complex(c_double), intent(in) :: field(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_vti', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_vti(self%handle, c_string(path), c_string(name), field, size(field, kind=i8)/parts), &
         stat, errmsg)
   end subroutine

   recursive subroutine write_vti_3(self, path, name, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      complex(c_double), intent(in) :: field(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_vti', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_vti(self%handle, c_string(path), c_string(name), field, size(field, kind=i8)/parts), &
         stat, errmsg)
   end subroutine

   recursive subroutine write_vti_4(self, path, name, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      complex(c_double), intent(in) :: field(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_vti', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_vti(self%handle, c_string(path), c_string(name), field, size(field, kind=i8)/parts), &
         stat, errmsg)
   end subroutine

   recursive subroutine write_vti_fields(self, path, names, fields, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: names
      complex(c_double), intent(in) :: fields(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(fields, 1, i8), parts) == 0, 'write_vti_fields', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(names, stat, errmsg)) return
      call check(self, c_write_vti_fields(self%handle, c_string(path), c_string(names), fields, size(fields, 1, &
         i8)/parts, size(fields, 2, i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_vti_arrays(self, path, names, fields, components, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: names
      complex(c_double), intent(in) :: fields(:,:)
      integer, intent(in) :: components(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(sum(int(components, i8)) == size(fields, 2, i8), 'write_vti_arrays', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(names, stat, errmsg)) return
      call check(self, c_write_vti_arrays(self%handle, c_string(path), c_string(names), fields, size(fields, 1, &
         i8), narrow(components), size(components, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_npy_1(self, path, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_npy', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_npy(self%handle, c_string(path), field, size(field, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine write_npy_2(self, path, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_npy', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_npy(self%handle, c_string(path), field, size(field, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine write_npy_3(self, path, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_npy', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_npy(self%handle, c_string(path), field, size(field, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine write_npy_4(self, path, field, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      complex(c_double), intent(in) :: field(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(field, kind=i8), parts) == 0, 'write_npy', stat, errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      call check(self, c_write_npy(self%handle, c_string(path), field, size(field, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine far_fields(self, f, total, directions, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      complex(c_double), intent(in) :: total(:,:)
      real(c_double), intent(in) :: directions(:,:)
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(f) == shape(total)) .and. mod(size(f, 1, i8), parts) == 0 .and. size(directions, 1) == &
         self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), size(f, 2, i8)]), 'far_fields', &
         stat, errmsg)) return
      call check(self, c_far_fields(self%handle, f, total, size(f, 1, i8)/parts, size(f, 2, i8), directions, &
         patterns, size(directions, 2, i8)), stat, errmsg)
   end subroutine

   recursive subroutine sweep_1(self, f, positions, k, tolerance, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep', stat, errmsg)) return
      call check(self, c_sweep(self%handle, f, size(f, kind=i8)/parts, positions, size(positions, 2, i8), k, &
         size(k, kind=i8), tolerance, values), stat, errmsg)
   end subroutine

   recursive subroutine sweep_2(self, f, positions, k, tolerance, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep', stat, errmsg)) return
      call check(self, c_sweep(self%handle, f, size(f, kind=i8)/parts, positions, size(positions, 2, i8), k, &
         size(k, kind=i8), tolerance, values), stat, errmsg)
   end subroutine

   recursive subroutine sweep_3(self, f, positions, k, tolerance, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep', stat, errmsg)) return
      call check(self, c_sweep(self%handle, f, size(f, kind=i8)/parts, positions, size(positions, 2, i8), k, &
         size(k, kind=i8), tolerance, values), stat, errmsg)
   end subroutine

   recursive subroutine sweep_4(self, f, positions, k, tolerance, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep', stat, errmsg)) return
      call check(self, c_sweep(self%handle, f, size(f, kind=i8)/parts, positions, size(positions, 2, i8), k, &
         size(k, kind=i8), tolerance, values), stat, errmsg)
   end subroutine

   recursive subroutine sweep_far_field_1(self, f, directions, k, tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep_far_field', stat, errmsg)) return
      call check(self, c_sweep_far_field(self%handle, f, size(f, kind=i8)/parts, directions, size(directions, 2, &
         i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_far_field_2(self, f, directions, k, tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep_far_field', stat, errmsg)) return
      call check(self, c_sweep_far_field(self%handle, f, size(f, kind=i8)/parts, directions, size(directions, 2, &
         i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_far_field_3(self, f, directions, k, tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep_far_field', stat, errmsg)) return
      call check(self, c_sweep_far_field(self%handle, f, size(f, kind=i8)/parts, directions, size(directions, 2, &
         i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_far_field_4(self, f, directions, k, tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:,:,:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(directions, 1) == self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), &
         size(k, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'sweep_far_field', stat, errmsg)) return
      call check(self, c_sweep_far_field(self%handle, f, size(f, kind=i8)/parts, directions, size(directions, 2, &
         i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_scattered(self, branch, direction, polarisation, directions, k, tolerance, patterns, &
      stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. size(directions, 1) == &
         self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), size(k, kind=i8)]), &
         'sweep_scattered', stat, errmsg)) return
      call check(self, c_sweep_scattered(self%handle, narrow(branch), direction, polarisation, directions, &
         size(directions, 2, i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_cross_sections(self, branch, direction, polarisation, k, tolerance, sections, stat, &
      errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:)
      real(c_double), intent(in) :: polarisation(:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      real(c_double), intent(out) :: sections(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction) == self%dim .and. size(polarisation) == self%dim .and. all(shape(sections, i8) == &
         [min(parts, 2_i8), size(k, kind=i8)]), 'sweep_cross_sections', stat, errmsg)) return
      call check(self, c_sweep_cross_sections(self%handle, narrow(branch), direction, polarisation, k, size(k, &
         kind=i8), tolerance, sections), stat, errmsg)
   end subroutine

   recursive subroutine sweep_incoming(self, side_end, branch, slant, k, tolerance, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: side_end
      integer, intent(in) :: branch
      real(c_double), intent(in) :: slant(:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      real(c_double), intent(out) :: shares(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(slant) == self%dim .and. all(shape(shares, i8) == [2*min(parts, 2_i8), size(k, kind=i8)]), &
         'sweep_incoming', stat, errmsg)) return
      call check(self, c_sweep_incoming(self%handle, narrow(side_end), narrow(branch), slant, k, size(k, kind=i8), &
         tolerance, shares), stat, errmsg)
   end subroutine

   recursive subroutine sweep_mode(self, axis, side_end, mode, k, tolerance, shares, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: axis
      integer, intent(in) :: side_end
      integer, intent(in) :: mode
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      real(c_double), intent(out) :: shares(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(all(shape(shares) == [2, size(k)]), 'sweep_mode', stat, errmsg)) return
      call check(self, c_sweep_mode(self%handle, narrow(axis), narrow(side_end), int(mode, i8), k, size(k, &
         kind=i8), tolerance, shares), stat, errmsg)
   end subroutine

   recursive subroutine sweep_many(self, f, delays, positions, k, tolerance, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: delays(:)
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: values(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(positions, 1) == &
         self%dim .and. all(shape(values, i8) == [parts*size(positions, 2, i8), size(k, kind=i8), size(delays, &
         kind=i8)]), 'sweep_many', stat, errmsg)) return
      call check(self, c_sweep_many(self%handle, f, size(f, 1, i8)/parts, delays, size(delays, kind=i8), positions, &
         size(positions, 2, i8), k, size(k, kind=i8), tolerance, values), stat, errmsg)
   end subroutine

   recursive subroutine sweep_far_field_many(self, f, delays, directions, k, tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: delays(:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(directions, 1) == &
         self%dim .and. all(shape(patterns, i8) == [parts*size(directions, 2, i8), size(k, kind=i8), size(delays, &
         kind=i8)]), 'sweep_far_field_many', stat, errmsg)) return
      call check(self, c_sweep_far_field_many(self%handle, f, size(f, 1, i8)/parts, delays, size(delays, kind=i8), &
         directions, size(directions, 2, i8), k, size(k, kind=i8), tolerance, patterns), stat, errmsg)
   end subroutine

   recursive subroutine sweep_scattered_many(self, branch, direction, polarisation, delays, directions, k, &
      tolerance, patterns, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:,:)
      real(c_double), intent(in) :: polarisation(:,:)
      real(c_double), intent(in) :: delays(:)
      real(c_double), intent(in) :: directions(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      complex(c_double), intent(out) :: patterns(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(all(shape(direction) == [self%dim, size(delays)]) .and. all(shape(polarisation) == &
         shape(direction)) .and. size(directions, 1) == self%dim .and. all(shape(patterns, i8) == &
         [parts*size(directions, 2, i8), size(k, kind=i8), size(delays, kind=i8)]), 'sweep_scattered_many', stat, &
         errmsg)) return
      call check(self, c_sweep_scattered_many(self%handle, narrow(branch), direction, polarisation, delays, &
         size(delays, kind=i8), directions, size(directions, 2, i8), k, size(k, kind=i8), tolerance, patterns), &
         stat, errmsg)
   end subroutine

   recursive subroutine sweep_cross_sections_many(self, branch, direction, polarisation, k, tolerance, sections, &
      stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: branch
      real(c_double), intent(in) :: direction(:,:)
      real(c_double), intent(in) :: polarisation(:,:)
      real(c_double), intent(in) :: k(:)
      real(c_double), intent(in) :: tolerance
      real(c_double), intent(out) :: sections(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(direction, 1) == self%dim .and. all(shape(polarisation) == shape(direction)) .and. &
         all(shape(sections, i8) == [min(parts, 2_i8), size(k, kind=i8), size(direction, 2, i8)]), &
         'sweep_cross_sections_many', stat, errmsg)) return
      call check(self, c_sweep_cross_sections_many(self%handle, narrow(branch), direction, polarisation, &
         size(direction, 2, i8), k, size(k, kind=i8), tolerance, sections), stat, errmsg)
   end subroutine

   recursive subroutine interpolate_many(self, u, positions, values, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      complex(c_double), intent(in) :: u(:,:)
      real(c_double), intent(in) :: positions(:,:)
      complex(c_double), intent(out) :: values(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, 1, i8), parts) == 0 .and. size(positions, 1) == self%dim .and. all(shape(values, i8) &
         == [parts*size(positions, 2, i8), size(u, 2, i8)]), 'interpolate_many', stat, errmsg)) return
      call check(self, c_interpolate_many(self%handle, u, size(u, 1, i8)/parts, size(u, 2, i8), positions, values, &
         size(positions, 2, i8)), stat, errmsg)
   end subroutine

   recursive subroutine resonance_field_1(self, number, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: number
      complex(c_double), intent(out) :: u(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'resonance_field', stat, errmsg)) return
      call check(self, c_resonance_field(self%handle, int(number, i8), u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine resonance_field_2(self, number, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: number
      complex(c_double), intent(out) :: u(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'resonance_field', stat, errmsg)) return
      call check(self, c_resonance_field(self%handle, int(number, i8), u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine resonance_field_3(self, number, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: number
      complex(c_double), intent(out) :: u(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'resonance_field', stat, errmsg)) return
      call check(self, c_resonance_field(self%handle, int(number, i8), u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine resonance_field_4(self, number, u, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      integer, intent(in) :: number
      complex(c_double), intent(out) :: u(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(u, kind=i8), parts) == 0, 'resonance_field', stat, errmsg)) return
      call check(self, c_resonance_field(self%handle, int(number, i8), u, size(u, kind=i8)/parts), stat, errmsg)
   end subroutine

   recursive subroutine bands(self, corners, steps, high, k, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: corners(:,:)
      integer, intent(in) :: steps
      real(c_double), intent(in) :: high
      complex(c_double), intent(out) :: k(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      if (misfit(size(corners, 1) == self%dim .and. size(k, 2, i8) == (size(corners, 2, i8) - 1)*steps + 1, &
         'bands', stat, errmsg)) return
      call check(self, c_bands(self%handle, corners, size(corners, 2, i8), int(steps, i8), high, k, size(k, 1, &
         i8)), stat, errmsg)
   end subroutine

   recursive subroutine pulse_1(self, f, signal, dt, positions, traces, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'pulse', stat, errmsg)) return
      call check(self, c_pulse(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces), stat, errmsg)
   end subroutine

   recursive subroutine pulse_2(self, f, signal, dt, positions, traces, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'pulse', stat, errmsg)) return
      call check(self, c_pulse(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces), stat, errmsg)
   end subroutine

   recursive subroutine pulse_3(self, f, signal, dt, positions, traces, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'pulse', stat, errmsg)) return
      call check(self, c_pulse(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces), stat, errmsg)
   end subroutine

   recursive subroutine pulse_4(self, f, signal, dt, positions, traces, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:,:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. mod(size(f, kind=i8), parts) == 0, 'pulse', stat, errmsg)) return
      call check(self, c_pulse(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces), stat, errmsg)
   end subroutine

   recursive subroutine pulse_snapshots_1(self, f, signal, dt, positions, traces, times, snapshots, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      real(c_double), intent(in) :: times(:)
      real(c_double), intent(out) :: snapshots(:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. size(snapshots, kind=i8) == size(f, kind=i8)*size(times, kind=i8) .and. &
         mod(size(f, kind=i8), parts) == 0, 'pulse_snapshots', stat, errmsg)) return
      call check(self, c_pulse_snapshots(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces, times, snapshots, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine pulse_snapshots_2(self, f, signal, dt, positions, traces, times, snapshots, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      real(c_double), intent(in) :: times(:)
      real(c_double), intent(out) :: snapshots(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. size(snapshots, kind=i8) == size(f, kind=i8)*size(times, kind=i8) .and. &
         mod(size(f, kind=i8), parts) == 0, 'pulse_snapshots', stat, errmsg)) return
      call check(self, c_pulse_snapshots(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces, times, snapshots, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine pulse_snapshots_3(self, f, signal, dt, positions, traces, times, snapshots, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      real(c_double), intent(in) :: times(:)
      real(c_double), intent(out) :: snapshots(:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. size(snapshots, kind=i8) == size(f, kind=i8)*size(times, kind=i8) .and. &
         mod(size(f, kind=i8), parts) == 0, 'pulse_snapshots', stat, errmsg)) return
      call check(self, c_pulse_snapshots(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces, times, snapshots, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine pulse_snapshots_4(self, f, signal, dt, positions, traces, times, snapshots, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:,:,:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:)
      real(c_double), intent(in) :: times(:)
      real(c_double), intent(out) :: snapshots(:,:,:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(size(positions, 1) == self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), &
         size(signal, kind=i8)]) .and. size(snapshots, kind=i8) == size(f, kind=i8)*size(times, kind=i8) .and. &
         mod(size(f, kind=i8), parts) == 0, 'pulse_snapshots', stat, errmsg)) return
      call check(self, c_pulse_snapshots(self%handle, f, size(f, kind=i8)/parts, signal, size(signal, kind=i8), dt, &
         positions, size(positions, 2, i8), traces, times, snapshots, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine pulse_many(self, f, delays, signal, dt, positions, traces, times, snapshots, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      real(c_double), intent(in) :: f(:,:)
      real(c_double), intent(in) :: delays(:)
      real(c_double), intent(in) :: signal(:)
      real(c_double), intent(in) :: dt
      real(c_double), intent(in) :: positions(:,:)
      real(c_double), intent(out) :: traces(:,:,:)
      real(c_double), intent(in) :: times(:)
      real(c_double), intent(out) :: snapshots(:,:,:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(f, 1, i8), parts) == 0 .and. size(f, 2) == size(delays) .and. size(positions, 1) == &
         self%dim .and. all(shape(traces, i8) == [parts*size(positions, 2, i8), size(signal, kind=i8), size(delays, &
         kind=i8)]) .and. size(snapshots, kind=i8) == size(f, kind=i8)*size(times, kind=i8), 'pulse_many', stat, &
         errmsg)) return
      call check(self, c_pulse_many(self%handle, f, size(f, 1, i8)/parts, delays, size(delays, kind=i8), signal, &
         size(signal, kind=i8), dt, positions, size(positions, 2, i8), traces, times, snapshots, size(times, &
         kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_series_1(self, path, name, snapshots, times, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      real(c_double), intent(in) :: snapshots(:,:)
      real(c_double), intent(in) :: times(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(snapshots, kind=i8), parts*max(size(times, kind=i8), 1_i8)) == 0, 'write_series', stat, &
         errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_series(self%handle, c_string(path), c_string(name), snapshots, size(snapshots, &
         kind=i8)/parts/max(size(times, kind=i8), 1_i8), times, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_series_2(self, path, name, snapshots, times, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      real(c_double), intent(in) :: snapshots(:,:,:)
      real(c_double), intent(in) :: times(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(snapshots, kind=i8), parts*max(size(times, kind=i8), 1_i8)) == 0, 'write_series', stat, &
         errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_series(self%handle, c_string(path), c_string(name), snapshots, size(snapshots, &
         kind=i8)/parts/max(size(times, kind=i8), 1_i8), times, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_series_3(self, path, name, snapshots, times, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      real(c_double), intent(in) :: snapshots(:,:,:,:)
      real(c_double), intent(in) :: times(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(snapshots, kind=i8), parts*max(size(times, kind=i8), 1_i8)) == 0, 'write_series', stat, &
         errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_series(self%handle, c_string(path), c_string(name), snapshots, size(snapshots, &
         kind=i8)/parts/max(size(times, kind=i8), 1_i8), times, size(times, kind=i8)), stat, errmsg)
   end subroutine

   recursive subroutine write_series_4(self, path, name, snapshots, times, stat, errmsg)
      class(nlpml_problem), intent(in) :: self
      character(*), intent(in) :: path
      character(*), intent(in) :: name
      real(c_double), intent(in) :: snapshots(:,:,:,:,:)
      real(c_double), intent(in) :: times(:)
      integer, intent(out), optional :: stat
      character(*), intent(inout), optional :: errmsg
      integer(i8) :: parts
      parts = components_of(self)
      if (misfit(mod(size(snapshots, kind=i8), parts*max(size(times, kind=i8), 1_i8)) == 0, 'write_series', stat, &
         errmsg)) return
      if (has_zero_byte(path, stat, errmsg)) return
      if (has_zero_byte(name, stat, errmsg)) return
      call check(self, c_write_series(self%handle, c_string(path), c_string(name), snapshots, size(snapshots, &
         kind=i8)/parts/max(size(times, kind=i8), 1_i8), times, size(times, kind=i8)), stat, errmsg)
   end subroutine

end module

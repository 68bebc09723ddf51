! The Fortran module finds the field of bodies.c.
module body_functions
   implicit none
   integer, parameter :: dp = kind(1d0)
contains
   complex(dp) function graded(x)
      real(dp), intent(in) :: x(:)
      graded = cmplx(1.5d0 + 0.2d0*x(1) - 0.1d0*x(2), 0, dp)
   end function

   complex(dp) function bump(x, component)
      real(dp), intent(in) :: x(:)
      integer, intent(in) :: component
      bump = cmplx(exp(-30*((x(1) - 0.1d0)**2 + x(2)**2)), component, dp)
   end function
end module

program bodies
   use body_functions
   use nlpml
   implicit none
   integer, parameter :: nodes = 23*16
   type(nlpml_problem) :: problem
   complex(dp) :: f(nodes), u(nodes), stiffness(nodes), by_medium(nodes), by_media(2), by_stiffnesses(2), pixels(3, 2)
   real(dp) :: lower(2), shares(nodes), volumes(nodes), by_stiffness(nodes), expected(4, nodes), last(4)
   integer :: dense, stiff, gone, counts(2), unit, stat

   pixels = reshape(cmplx([1.1d0, 1.2d0, 1.3d0, 1.4d0, 1.5d0, 1.6d0], 0, dp), [3, 2])
   call problem%create(2)
   call problem%add_material(dense)
   call problem%add_material(stiff)
   call problem%add_material(gone)
   call problem%set_material(dense, 'medium', (2d0, 0.1d0))
   call problem%set_material_function(stiff, 'stiffness', graded)
   call problem%set_material(gone, 'fixed', (1d0, 0d0))
   call problem%set_material_image(NLPML_MATERIAL_BASE, 'medium', [-0.6d0, -0.5d0], [0.5d0, 0.23d0], pixels)
   call problem%add_shape(NLPML_SHAPE_BALL, [-0.2d0, 0.7d0, 0.33d0], dense)
   call problem%add_shape(NLPML_SHAPE_POLYGON, reshape([-0.3d0, 0.1d0, 0.7d0, 0.2d0, 0.1d0, 0.62d0], [2, 3]), stiff)
   call problem%add_shape(NLPML_SHAPE_BOX, [0d0, 0d0, 0.5d0, 0.5d0], gone)
   call problem%remove_material(gone)
   call problem%add_source(NLPML_SOURCE_POINT, [0d0, 0d0], [(1d0, 0d0)])
   call problem%clear_sources()
   call problem%add_source(NLPML_SOURCE_GAUSSIAN, [0.3d0, -0.7d0, 0.15d0], [(1d0, -2d0)])
   call problem%add_source_function(bump, 1)
   call problem%set_extent([-1d0, -0.8d0], [1.25d0, 0.8d0], 0.1d0)
   call problem%set_side(1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC)
   call problem%set_side(1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [0.23d0])
   call problem%set_wavenumber((3d0, 0d0))

   call problem%get_grid(lower, counts)
   if (any(counts /= [23, 16])) stop 1
   call problem%get_source(f)
   call problem%solve(f, u)
   call problem%get_property('stiffness', stiffness)
   call problem%get_coverage(dense, shares)
   call problem%get_volumes(volumes)
   call problem%gradient(reshape(u, [nodes, 1]), reshape(u, [nodes, 1]), by_medium, by_stiffness)
   call problem%material_gradient('medium', [dense, stiff], by_media)
   call problem%material_gradient('stiffness', [dense, stiff], by_stiffnesses)
   open (newunit=unit, file='bodies.txt', status='old')
   read (unit, *) expected, last
   if (.not. all(abs(u - cmplx(expected(1, :), expected(2, :), dp)) < 1d-11)) stop 2
   if (.not. all(abs(real(stiffness) - expected(3, :)) + abs(shares + volumes - expected(4, :)) < 1d-11)) stop 3
   if (.not. all(abs([real(by_media(1)), aimag(by_media(1)), real(by_stiffnesses(2)), lower(1)] - last) < 1d-11)) stop 4
   call problem%set_material_image(dense, 'medium', [0d0, 0d0], [1d0, 1d0], pixels(:, 1), stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 5
   call problem%destroy()
end program

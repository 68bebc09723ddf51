! The Fortran module finds the figures of grids.c.
program grids
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0)
   real(dp), parameter :: mode(3) = [0, NLPML_END_LOWER, 0], point(2, 1) = reshape([0.9d0, 0.2d0], [2, 1])
   type(nlpml_problem) :: problem
   complex(dp), allocatable :: u(:), rough(:, :)
   complex(dp) :: none(0), swept(1, 2), at_point(1)
   real(dp), allocatable :: spacings(:)
   real(dp) :: lower(2), ignored(2), no_force(0), trace(1, 30), reflectance, h, expected(7)
   integer :: air, counts(2), others(2), i, unit, stat

   call problem%create(2)
   call problem%set_extent([-0.6d0, 0d0], [1d0, 0.7d0], 0d0)
   do i = NLPML_END_LOWER, NLPML_END_UPPER
      call problem%set_side(0, i, NLPML_SIDE_CONTINUED)
      call problem%set_side(1, i, NLPML_SIDE_FREE)
   end do
   call problem%set_kernel(NLPML_KERNEL_LOCAL, no_force)
   call problem%set_wavenumber((2d0, 0d0))
   call problem%add_material(air)
   call problem%set_material(air, 'stiffness', (0d0, 0d0))
   call problem%add_shape(NLPML_SHAPE_BALL, [0.1d0, 0.7d0, 0.3d0], air)
   call problem%add_source(NLPML_SOURCE_GAUSSIAN, [-0.3d0, 0.2d0, 0.1d0], [(1d0, 0d0)])

   call problem%set_option('accuracy', 5d-3)
   call problem%find_field(NLPML_EXCITATION_MODE, mode)
   call problem%get_grids(spacings)
   call problem%get_grid(lower, counts)
   call problem%get_info('spacing', h)
   call problem%get_info('reflectance', reflectance)
   allocate (u(product(counts)))
   call problem%get_field(u)
   call problem%sweep(none, point, [1.5d0, 2.5d0], 1d-3, swept)
   call problem%pulse(no_force, [(exp(-(0.2d0*i - 3)**2), i=0, 29)], 0.2d0, point, trace)

   call problem%set_option('accuracy', 1d-6)
   call problem%set_option('max_unknowns', 3d3)
   call problem%find_field(NLPML_EXCITATION_MODE, mode, stat)
   if (stat /= NLPML_ERROR_INACCURATE) stop 1
   call problem%get_grid(ignored, others)
   allocate (rough(others(1), others(2)))
   call problem%get_field(rough)
   call problem%use_grid(lower, counts, h)
   call problem%interpolate(u, point, at_point)

   open (newunit=unit, file='grids.txt', status='old')
   read (unit, *) expected
   if (.not. all(abs([reflectance, spacings(1), real(u(1)), real(swept(1, 2)), trace(1, 26), real(rough(1, 1)), &
                      real(at_point)] - expected) < 1d-9)) stop 2
   call problem%destroy()
end program

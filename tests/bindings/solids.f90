! The Fortran module finds the figures of solids.c.
program solids
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0)
   type(nlpml_problem) :: problem
   complex(dp) :: f(21, 16, 2), u(21, 16, 2), dilatation(21, 16), rotation(21, 16), values(4), symbol(1), slope(1)
   complex(dp) :: space(6, 5, 4, 3), turned(6, 5, 4, 3)
   complex(dp), allocatable :: roots(:), velocities(:)
   real(dp) :: figures(4, 2), expected(4, 2), sections(2)
   integer :: unit, stat

   call problem%create(2)
   call problem%set_grid([0.3d0, -1d0], [21, 16], 0.1d0)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [0.15d0])
   call problem%set_wavenumber((4d0, 0d0))
   call problem%set_elastic(2d0, 1.3d0)
   call problem%set_option('accuracy', huge(1d0))
   call problem%set_cracks(reshape([1.02d0, -0.33d0, 1.56d0, -0.14d0], [2, 2, 1]))

   call problem%get_branch_roots(NLPML_BRANCH_S, roots, velocities)
   call problem%get_branch_symbol(NLPML_BRANCH_S, roots(1:1), symbol, slope)
   call problem%point_force([0.8d0, 0.1d0], [0.5d0, -1d0], f)
   call problem%solve(f, u)
   call problem%interpolate(u, reshape([0.5d0, 0d0, 1.9d0, -0.6d0], [2, 2]), values)
   figures(:, 1) = [real(roots(1)), real(slope(1)), real(values(2)), aimag(values(3))]

   call problem%branch_wave(NLPML_BRANCH_S, [0.6d0, 0.8d0], [1d0, 0d0], f)
   call problem%solve_scattered(f, u)
   u = u + f
   f = 0
   call problem%branch_far_field(NLPML_BRANCH_P, f, u, reshape([1d0, 2d0], [2, 1]), values(1:2))
   call problem%cross_sections(NLPML_BRANCH_S, f, u, sections)
   call problem%get_dilatation(u, dilatation)
   call problem%get_rotation(u, rotation)
   figures(:, 2) = [real(values(2)), sections(2), real(dilatation(5, 3)), aimag(rotation(5, 3))]
   open (newunit=unit, file='solids.txt', status='old')
   read (unit, *) expected
   if (.not. all(abs(figures - expected) < 1d-9)) stop 1

   call problem%write_vti_arrays('solids_fortran.vti', 'u, rotation', reshape([u, rotation], [21*16, 3]), [2, 1])
   ! An array with one component is too short, and must not be read past its end.
   call problem%solve(dilatation, rotation, stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 2
   call problem%interpolate(u, reshape([0.5d0, 0d0], [2, 1]), values(1:1), stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 3

   call problem%create(3)
   call problem%set_grid([0d0, 0d0, 0d0], [6, 5, 4], 0.1d0)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [0.15d0])
   call problem%set_wavenumber((1d0, 0d0))
   call problem%set_elastic(1d0, 1d0)
   call problem%branch_wave(NLPML_BRANCH_S, [1d0, 0d0, 0d0], [0d0, 0d0, 0d0], space)
   call problem%get_rotation(space, turned)
   if (.not. abs(abs(turned(3, 3, 2, 3)) - 0.5d0) < 1d-2) stop 4
   call problem%destroy()
end program

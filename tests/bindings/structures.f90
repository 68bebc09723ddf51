! The Fortran module finds the figures of structures.c.
program structures
   use, intrinsic :: iso_c_binding, only: c_int32_t
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0)
   type(nlpml_problem) :: problem
   real(dp) :: stiffness(21, 16), damage(21, 16), figures(4, 3), expected(4, 3), power
   logical :: fixed(21, 16)
   complex(dp) :: u(21, 16, 2)
   complex(dp), allocatable :: wavenumbers(:), amplitudes(:)
   real(dp), allocatable :: speeds(:), powers(:)
   integer(c_int32_t), allocatable :: orders(:, :)
   integer :: unit, stat

   stiffness = 1
   stiffness(14:, :) = 1.5d0
   stiffness(7:9, 3:6) = 0
   fixed = .false.
   fixed(11, 10) = .true.
   call problem%create(2)
   call problem%set_grid([0.3d0, -1d0], [21, 16], 0.1d0)
   call problem%set_wavenumber((5d0, 0d0))
   call problem%set_kernel_springs(reshape([1, 0, 0, 1, 2, -1], [2, 3]), [100d0, 80d0, 5d0])
   call problem%set_side(0, NLPML_END_UPPER, NLPML_SIDE_CONTINUED)
   call problem%set_side(1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC)
   call problem%set_side(1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC)
   call problem%set_bloch([0d0, 0.7d0])
   call problem%set_stiffness(stiffness)
   call problem%set_fixed(fixed)

   call problem%get_damage(damage)
   call problem%solve_incoming(NLPML_END_LOWER, 0, u(:, :, 1))
   call problem%power_through(u(:, :, 1), 0, 1.25d0, power)
   figures(:, 1) = [damage(6, 4), real(u(5, 3, 1)), aimag(u(5, 3, 1)), power]
   call problem%get_guide_modes(0, NLPML_END_UPPER, wavenumbers, orders, speeds)
   figures(:, 2) = [real(size(speeds), dp), real(wavenumbers(2)), real(orders(2, 2), dp), speeds(2)]
   call problem%solve_mode(0, NLPML_END_UPPER, 1, u(:, :, 2))
   call problem%get_outgoing_waves(0, NLPML_END_LOWER, wavenumbers, orders, amplitudes, powers)
   figures(:, 3) = [real(wavenumbers(3)), real(orders(2, 3), dp), aimag(amplitudes(3)), powers(3)]
   open (newunit=unit, file='structures.txt', status='old')
   read (unit, *) expected
   if (.not. all(abs(figures - expected) < 1d-9)) stop 1

   call problem%write_vti_fields('structures_fortran.vti', 'plane, guided', reshape(u, [21*16, 2]))
   call problem%write_vti_fields('structures_fortran.vti', 'plane', reshape(u, [21*16, 2]), stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 2
   call problem%get_guide_modes(1, NLPML_END_UPPER, wavenumbers, orders, speeds, stat)
   if (stat == NLPML_OK .or. size(speeds) /= 0) stop 3
   call problem%clear_stiffness()
   call problem%clear_fixed()
   call problem%solve_incoming(NLPML_END_LOWER, 0, u(:, :, 1))
   if (.not. all(abs(abs(u(:, :, 1)) - 1) < 1d-6)) stop 4
   call problem%destroy()
end program

! The Fortran module finds the figures of spectra.c.
program spectra
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0), place = 32
   real(dp), parameter :: k(3) = [2d0, 1.5d0, 2.5d0], times(2) = [1d0, 5d0], none(2) = 0
   real(dp), parameter :: points(2, 2) = reshape([0.25d0, 0.1d0, 0.6d0, 0.55d0], [2, 2])
   type(nlpml_problem) :: problem
   complex(dp) :: m(72), f(9, 8, 2), u(144, 2), values(4, 3), patterns(4, 2), by_medium(72), by_parts(72, 2)
   complex(dp), allocatable :: found(:)
   real(dp) :: figures(15), expected(15), pairs(2, 3), shares(4, 3), by_stiffness(72)
   real(dp) :: signal(40), traces(4, 40), snapshots(9, 8, 2, 2)
   complex(dp) :: stack(144, 2), stacked(4, 3, 2)
   real(dp) :: both(2, 3, 2), firings(4, 40, 2), frames(144, 2, 2)
   integer :: unit, stat, i

   m = 1
   m(place) = 9
   call problem%create(2)
   call problem%set_grid([0d0, 0d0], [9, 8], 0.1d0)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [0.15d0])
   call problem%set_elastic(1d0, 1d0)
   call problem%set_option('accuracy', huge(1d0))
   call problem%set_medium(m)
   call problem%point_force([0.3d0, 0.4d0], [0.5d0, -1d0], f)
   call problem%sweep(f, points, k, 1d-3, values)
   figures(1) = real(values(3, 3))
   call problem%sweep_far_field(f, points, k, 1d-3, values)
   figures(2) = real(values(2, 2))
   call problem%sweep_scattered(NLPML_BRANCH_S, points(:, 1), none, points, k, 1d-3, values)
   figures(3) = real(values(3, 3))
   call problem%sweep_cross_sections(NLPML_BRANCH_S, points(:, 1), none, k, 1d-3, pairs)
   figures(4) = pairs(1, 3)

   stack = reshape([0*f, f], [144, 2])
   call problem%sweep_many(stack, none, points, k, 1d-3, stacked)
   call expect(real(stacked(3, 3, 2)), figures(1))
   call problem%sweep_far_field_many(stack, none, points, k, 1d-3, stacked)
   call expect(real(stacked(2, 2, 2)), figures(2))
   call problem%sweep_scattered_many(NLPML_BRANCH_S, points, 0*points, none, points, k, 1d-3, stacked)
   call expect(real(stacked(3, 3, 1)), figures(3))
   call problem%sweep_cross_sections_many(NLPML_BRANCH_S, points, 0*points, k, 1d-3, both)
   call expect(both(1, 3, 1), figures(4))
   call problem%interpolate_many(stack, reshape([0.3d0, 0.4d0, 0d0, 0d0], [2, 2]), patterns)
   call expect(real(patterns(2, 2)), real(f(4, 5, 2)))

   call problem%set_wavenumber((3d0, 0d0))
   call problem%solve(reshape(f, [144]), u(:, 1))
   call problem%solve(u(:, 1), u(:, 2))
   call problem%far_fields(reshape([f, u(:, 1)], [144, 2]), u, points, patterns)
   call problem%far_field_gradient(u, points, patterns, by_medium)
   figures(5:6) = [real(patterns(2, 2)), aimag(by_medium(place))]
   call problem%set_side(1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC)
   call problem%set_side(1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC)
   call problem%gradient(u, u, by_medium, by_stiffness)
   call problem%gradient(u, u, by_medium)
   figures(7:8) = [real(by_medium(place)), by_stiffness(place)]
   call problem%set_medium_mixture(spread(m, 2, 2), spread([1d0, 3d0], 1, 72))
   call problem%mixture_gradient(spread(m, 2, 2), spread([1d0, 3d0], 1, 72), by_medium, by_parts)
   if (.not. abs(by_parts(place, 2)/by_medium(place) - 0.75d0) < 1d-12) stop 5
   call problem%sweep_incoming(NLPML_END_UPPER, NLPML_BRANCH_S, [0d0, 0.2d0], k, 1d-3, shares)
   call problem%sweep_mode(0, NLPML_END_LOWER, 0, k, 1d-3, pairs)
   figures(9:10) = [shares(2, 3), pairs(2, 2)]

   call problem%set_side(0, NLPML_END_LOWER, NLPML_SIDE_FIXED)
   call problem%set_side(0, NLPML_END_UPPER, NLPML_SIDE_FIXED)
   call problem%resonances(1d0, 6d0, 1d0, found)
   call problem%resonance_field(1, u(:, 1))
   call problem%bands(reshape([0d0, 0d0, 0d0, 2d0], [2, 2]), 2, 6d0, values)
   figures(11:13) = [real(found(2)), real(u(place, 1)), real(values(1, 3))]
   signal = [(exp(-(0.2d0*i - 4)**2), i=0, 39)]
   call problem%pulse(real(f), signal, 0.2d0, points, traces)
   figures(14) = traces(3, 23)
   call problem%pulse_snapshots(real(f), signal, 0.2d0, points, traces, times, snapshots)
   figures(15) = snapshots(5, 4, 1, 2)
   call problem%pulse_many(real(stack), [0d0, 0.4d0], signal, 0.2d0, points, firings, times + 0.4d0, frames)
   call expect(firings(3, 25, 2), figures(14))
   call expect(frames(place, 2, 2), figures(15))
   call problem%write_series('spectra_fortran.pvd', 'u', snapshots, times)
   open (newunit=unit, file='spectra.txt', status='old')
   read (unit, *) expected
   if (.not. all(abs(figures/expected - 1) < 1d-9)) stop 1

   ! Arrays that are too short must not be written past their ends.
   call problem%sweep(f, points, k, 1d-3, patterns, stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 2
   call problem%gradient(u, u, by_medium, by_stiffness(2:), stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 3
   call problem%pulse_snapshots(real(f), signal, 0.2d0, points, traces, k, snapshots, stat)
   if (stat /= NLPML_ERROR_ARGUMENT) stop 4
   call problem%destroy()
   deallocate (found)
contains
   subroutine expect(of_stack, alone)
      real(dp), intent(in) :: of_stack, alone
      if (.not. abs(of_stack/alone - 1) < 1d-2) stop 6
   end subroutine
end program

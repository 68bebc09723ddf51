! The Fortran module gives the reference fields and reports failures, with floating-point traps on.
module procedures
   implicit none
   integer, parameter :: dp = kind(1d0)
contains
   recursive complex(dp) function sheared(x, y, r)
      complex(dp), intent(in) :: x(:), y(:), r
      sheared = 8d5*exp(-625*(r**2 + 0.4d0*(x(1) - y(1))*(x(2) - y(2)) + 0.7d0*(x(2) - y(2))**2))
   end function

   real(dp) function cone(r)
      real(dp), intent(in) :: r
      cone = 5d3*(1 - r/0.2d0)
   end function

   real(dp) function severed(x, y)
      real(dp), intent(in) :: x(:), y(:)
      severed = merge(0, 1, (x(1) - 1.25d0)*(y(1) - 1.25d0) < 0 .and. abs(x(2) + y(2) + 0.5d0) < 0.55d0)
   end function

   logical function until_factoring(stage, fraction)
      integer, intent(in) :: stage
      real(dp), intent(in) :: fraction
      until_factoring = stage + fraction < 2
   end function
end module

program same_field
   use nlpml
   use procedures
   implicit none
   type(nlpml_problem) :: problem
   complex(dp) :: f(21, 16), u(21, 16), v(21, 16), both(21, 16, 2), fields(21, 16, 2), at(1)
   complex(dp), allocatable :: values(:), velocities(:)
   integer(selected_int_kind(18)), allocatable :: offsets(:), columns(:)
   real(dp) :: parts(4)
   character(200) :: text
   integer :: i, j, line, stat

   forall (i=1:21, j=1:16) f(i, j) = (1d0, 0.5d0)*exp(-((i - 13)**2 + (j - 8)**2)/5d0)
   call problem%create(2)
   call problem%set_grid([0.3d0, -1d0], shape(f), 0.1d0)
   call problem%set_wavenumber((3d0, 0d0))
   call problem%set_stretching(NLPML_STRETCHING_CARTESIAN, 0.8d0, (25d0, 15d0), 2d0)
   call problem%set_kernel_callback(sheared, 0.19d0, flags=NLPML_FLAG_THREAD_SAFE)
   call problem%solve(f, v)
   call problem%set_kernel(NLPML_KERNEL_GAUSSIAN, [0.04d0])
   call problem%set_medium(f + 1)
   call problem%clear_medium()
   call problem%solve(f, u)
   open (10, file='reference.txt', status='old')
   do line = 1, size(f)
      read (10, *) i, j, parts
      if (.not. abs(u(i, j) - cmplx(parts(1), parts(2), dp)) + abs(v(i, j) - cmplx(parts(3), parts(4), dp)) < 1d-9) stop 1
   end do

   both = reshape([f, 2*f], shape(both))
   call problem%solve(both, fields)
   call problem%interpolate(fields(:, :, 2), reshape([0.5d0, -0.9d0], [2, 1]), at)
   if (abs(at(1) - 2*u(3, 2)) > 1d-12) stop 2
   call problem%solve(f(:5, 1), u(:5, 1), stat, text)
   if (stat /= NLPML_ERROR_ARGUMENT .or. index(text, 'length') == 0) stop 3
   call problem%set_wavenumber((-1d0, 0d0), stat=stat)
   text = trim(nlpml_version())//' '//problem%message()
   if (stat /= NLPML_ERROR_ARGUMENT .or. index(text, 'Re k') == 0 .or. index(text(:4), '.') == 0) stop 4
   call problem%get_matrix(0, 2, offsets, columns, values)
   if (offsets(3) /= size(values) .or. columns(1) /= 0) stop 5
   call problem%get_roots(values, velocities)
   if (abs(values(1) - 3) > 0.01d0) stop 6

   call problem%set_kernel_profile(cone, 0.2d0)
   call problem%set_progress(until_factoring)
   call problem%assemble(stat)
   if (stat /= NLPML_ERROR_CANCELLED) stop 7
   call problem%set_progress()
   call problem%solve(f, u)
   call problem%set_option('accuracy', huge(1d0))
   call problem%set_bond_factor(severed)
   call problem%solve(f, v)
   if (maxval(abs(u - v)) < 0.01d0*maxval(abs(u))) stop 8
   call problem%set_bond_factor()
   call problem%set_method(NLPML_METHOD_AUTO)
   call problem%solve(f, u)
   call problem%radiated_field(f, u, reshape([0.5d0, -0.9d0], [2, 1]), at)
   if (abs(at(1)/u(3, 2) - 1) > 0.01d0) stop 9
   call problem%destroy()
   call problem%destroy()
end program

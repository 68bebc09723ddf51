! A Luneburg lens focuses a plane wave on its far rim. It writes lens.png and lens.vti.
program lens
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0), nx = 385, ny = 257
   real(dp), parameter :: h = 1/128d0, radius = 0.8d0
   type(nlpml_problem) :: problem
   complex(dp), allocatable :: m(:, :), incident(:, :), u(:, :)
   integer :: i, j, focus(2)

   allocate (m(nx, ny), incident(nx, ny), u(nx, ny))
   forall (i=1:nx, j=1:ny) m(i, j) = max(1d0, 2 - (((i - 161)*h)**2 + ((j - 129)*h)**2)/radius**2)
   call problem%create(2)
   call problem%set_grid([-1.25d0, -1d0], [nx, ny], h)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [3*h])
   call problem%set_wavenumber((20d0, 0d0))
   call problem%set_medium(m)
   call problem%plane_wave([1d0, 0d0], incident)
   call problem%solve_scattered(incident, u)
   u = u + incident
   call problem%write_png('lens.png', u, NLPML_PART_REAL)
   call problem%write_vti('lens.vti', 'total', u)
   call problem%destroy()

   focus = maxloc(abs(u))
   print '(a, f6.3, a, f5.2)', 'the focus is at x = ', (focus(1) - 161)*h, ' with the amplitude ', maxval(abs(u))
   if (abs((focus(1) - 161)*h - radius) > 0.1d0 .or. focus(2) /= 129 .or. maxval(abs(u)) < 3) stop 1
end program

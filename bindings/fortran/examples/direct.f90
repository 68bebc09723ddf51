! The C interface straight from Fortran, through iso_c_binding: a solve with a built-in kernel, and
! the same solve with a kernel that a Fortran function computes.
module direct_interface
   use, intrinsic :: iso_c_binding
   implicit none

   interface
      integer(c_int32_t) function nlpml_create(dim, problem) bind(c)
         import
         integer(c_int32_t), value :: dim
         type(c_ptr), intent(out) :: problem
      end function
      subroutine nlpml_destroy(problem) bind(c)
         import
         type(c_ptr), intent(inout) :: problem
      end subroutine
      integer(c_int32_t) function nlpml_set_grid(problem, lower, shape, h) bind(c)
         import
         type(c_ptr), value :: problem
         real(c_double), intent(in) :: lower(*)
         integer(c_int64_t), intent(in) :: shape(*)
         real(c_double), value :: h
      end function
      integer(c_int32_t) function nlpml_set_wavenumber(problem, re, im) bind(c)
         import
         type(c_ptr), value :: problem
         real(c_double), value :: re, im
      end function
      integer(c_int32_t) function nlpml_set_kernel(problem, kind, parameters, count) bind(c)
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double), intent(in) :: parameters(*)
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function nlpml_set_kernel_callback(problem, kernel, user, horizon, singularity, decay, flags) bind(c)
         import
         type(c_ptr), value :: problem, user
         type(c_funptr), value :: kernel
         real(c_double), value :: horizon, singularity, decay
         integer(c_int32_t), value :: flags
      end function
      integer(c_int32_t) function nlpml_set_stretching(problem, kind, width, z_re, z_im, power) bind(c)
         import
         type(c_ptr), value :: problem
         integer(c_int32_t), value :: kind
         real(c_double), value :: width, z_re, z_im, power
      end function
      integer(c_int32_t) function nlpml_solve(problem, f, u, nodes, sources) bind(c)
         import
         type(c_ptr), value :: problem
         complex(c_double_complex), intent(in) :: f(*)
         complex(c_double_complex), intent(out) :: u(*)
         integer(c_int64_t), value :: nodes, sources
      end function
   end interface

contains

   ! The 1D exponential kernel. The user pointer carries its length.
   integer(c_int32_t) function exponential(count, x, y, r, gamma, user) bind(c)
      integer(c_int64_t), value :: count
      complex(c_double_complex), intent(in) :: x(1, count), y(1, count), r(count)
      complex(c_double_complex), intent(out) :: gamma(count)
      type(c_ptr), value :: user
      real(c_double), pointer :: c

      call c_f_pointer(user, c)
      gamma = exp(-r/c)/(2*c**3)
      ! Any other value stops the solve. Here that happens if r is not the distance from x to y.
      exponential = merge(0, 1, all(abs((x(1, :) - y(1, :))**2 - r**2) < 1d-9))
   end function

   subroutine check(status)
      integer(c_int32_t), intent(in) :: status
      if (status /= 0) error stop 'an nlpml call failed'
   end subroutine
end module

program direct
   use direct_interface
   implicit none
   integer(c_int64_t), parameter :: n = 257, one = 1
   real(c_double), parameter :: h = 1d0/128, k = 8, b = 7, pi = 4*atan(1d0)
   real(c_double), target :: c = 0.02d0
   complex(c_double_complex) :: f(n), u(n), v(n), far
   real(c_double) :: wave
   type(c_ptr) :: problem
   integer :: i

   f = [(exp(-(b*(-1 + (i - 1)*h))**2), i=1, n)]
   call check(nlpml_create(1, problem))
   call check(nlpml_set_grid(problem, [-1d0], [n], h))
   call check(nlpml_set_wavenumber(problem, k, 0d0))
   call check(nlpml_set_stretching(problem, 1, 0.5d0, 40d0, 40d0, 2d0))
   call check(nlpml_set_kernel(problem, 1, [c], one))
   call check(nlpml_solve(problem, f, u, n, one))
   call check(nlpml_set_kernel_callback(problem, c_funloc(exponential), c_loc(c), 30*c, 0d0, 0d0, 2))
   call check(nlpml_solve(problem, f, v, n, one))
   call nlpml_destroy(problem)

   ! Away from the source the exact field is one outgoing wave, here at x = 1.
   wave = k/sqrt(1 - (c*k)**2)
   far = (0, 1)*exp((0, 1)*wave)/(2*wave*(1 - (c*k)**2)**2)*sqrt(pi)/b*exp(-(wave/(2*b))**2)
   print '(a, es9.2)', 'error at the end of the grid:     ', abs(u(n)/far - 1)
   print '(a, es9.2)', 'callback against built-in kernel: ', maxval(abs(v - u))/maxval(abs(u))
   if (.not. (abs(u(n)/far - 1) < 3d-3 .and. maxval(abs(v - u)) < 1d-6*maxval(abs(u)))) error stop 'wrong field'
end program

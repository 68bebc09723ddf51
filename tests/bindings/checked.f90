! Built with -fcheck=all, module included: threads and callbacks may re-enter the module, and misread arrays are refused.
module checked_callbacks
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0), nx = 21, ny = 16
   type(nlpml_problem), save :: inner
   logical, save :: nested = .false.
   complex(dp), save :: f(nx, ny), inner_u(nx, ny)
contains
   recursive complex(dp) function bell(x, y, r)
      complex(dp), intent(in) :: x(:), y(:), r
      bell = 8d5*exp(-625*(r**2 + 0.4d0*(x(1) - y(1))*(x(2) - y(2))))
   end function

   recursive real(dp) function weakened(x, y)
      real(dp), intent(in) :: x(:), y(:)
      weakened = 1 - 0.5d0*exp(-20*sum((x + y - [2.6d0, -0.5d0])**2))
   end function

   recursive real(dp) function cone(r)
      real(dp), intent(in) :: r
      cone = 5d3*(1 - r/0.2d0)
   end function

   recursive logical function go_on(stage, fraction)
      integer, intent(in) :: stage
      real(dp), intent(in) :: fraction
      go_on = stage + fraction > 0
   end function

   ! Each of these solves the inner problem once, from inside the same relay that the inner problem needs.
   recursive subroutine solve_inner()
      if (nested) return
      nested = .true.
      call inner%solve(f, inner_u)
   end subroutine

   recursive complex(dp) function nesting_bell(x, y, r)
      complex(dp), intent(in) :: x(:), y(:), r
      call solve_inner()
      nesting_bell = bell(x, y, r)
   end function

   recursive real(dp) function nesting_weakened(x, y)
      real(dp), intent(in) :: x(:), y(:)
      call solve_inner()
      nesting_weakened = weakened(x, y)
   end function

   recursive real(dp) function nesting_cone(r)
      real(dp), intent(in) :: r
      call solve_inner()
      nesting_cone = cone(r)
   end function

   recursive logical function nesting_go_on(stage, fraction)
      integer, intent(in) :: stage
      real(dp), intent(in) :: fraction
      call solve_inner()
      nesting_go_on = go_on(stage, fraction)
   end function

   subroutine prepare(problem)
      type(nlpml_problem), intent(inout) :: problem
      call problem%create(2)
      call problem%set_grid([0.3d0, -1d0], [nx, ny], 0.1d0)
      call problem%set_wavenumber((3d0, 0d0))
      call problem%set_stretching(NLPML_STRETCHING_CARTESIAN, 0.8d0, (25d0, 15d0), 2d0)
      call problem%set_kernel(NLPML_KERNEL_GAUSSIAN, [0.04d0])
   end subroutine
end module

program checked
   use, intrinsic :: iso_c_binding, only: c_null_char
   use checked_callbacks
   implicit none
   type(nlpml_problem) :: problem
   complex(dp) :: u(nx, ny), v(nx, ny)
   integer :: i, j

   forall (i=1:nx, j=1:ny) f(i, j) = exp(-((i - 13)**2 + (j - 8)**2)/5d0)
   call test_threads()
   call test_nesting()
   call test_shapes()
   call test_text()
   call test_large_flags()
   call problem%destroy()
   call inner%destroy()
contains
   subroutine solve_on(threads, field)
      integer, intent(in) :: threads
      complex(dp), intent(out) :: field(:, :)
      call prepare(problem)
      call problem%set_threads(threads)
      call problem%set_kernel_callback(bell, 0.19d0, flags=NLPML_FLAG_THREAD_SAFE)
      call problem%set_bond_factor(weakened, NLPML_FLAG_THREAD_SAFE)
      call problem%solve(f, field)
   end subroutine

   subroutine test_threads()
      call solve_on(1, u)
      call solve_on(4, v)
      if (.not. same(u, v)) stop 1
   end subroutine

   subroutine test_nesting()
      integer :: relay
      do relay = 1, 4
         call prepare(problem)
         call prepare(inner)
         nested = .false.
         inner_u = 0
         select case (relay)
         case (1)
            call inner%set_kernel_callback(bell, 0.19d0)
            call problem%set_kernel_callback(nesting_bell, 0.19d0)
         case (2)
            call inner%set_kernel_profile(cone, 0.2d0)
            call problem%set_kernel_profile(nesting_cone, 0.2d0)
         case (3)
            call inner%set_bond_factor(weakened)
            call problem%set_bond_factor(nesting_weakened)
         case (4)
            call inner%set_progress(go_on)
            call problem%set_progress(nesting_go_on)
         end select
         call problem%solve(f, u)
         if (.not. same(u, inner_u)) stop 2
      end do
   end subroutine

   subroutine test_shapes()
      complex(dp) :: turned(ny, nx), columns(nx*ny, 2), side_by_side(nx, 2*ny)
      real(dp) :: shares(nx*ny, 2)
      call prepare(problem)
      call problem%solve(f, u)
      columns = reshape([f, 2*f], shape(columns))
      call problem%solve(columns, side_by_side)
      if (.not. same(side_by_side(:, ny + 1:), 2*u)) stop 3

      ! Only the order in memory counts, whatever the axes.
      call problem%solve(reshape(f, shape(turned)), turned)
      if (.not. same(reshape(turned, shape(u)), u)) stop 4

      columns = 1
      shares = 1
      columns(150, 2) = 4
      shares(150, 2) = 0
      call problem%set_medium_mixture(columns, shares)
      call problem%solve(f, v)
      if (.not. same(u, v)) stop 5
      shares(150, 2) = 1
      call problem%set_medium_mixture(columns, shares)
      call problem%solve(f, v)
      if (same(u, v)) stop 6
   end subroutine

   subroutine test_text()
      real(dp) :: nodes
      integer :: stat
      call problem%get_info('nodes'//c_null_char//'more', nodes, stat)
      if (stat /= NLPML_ERROR_ARGUMENT) stop 11
      call problem%get_info('nodes'//c_null_char//'  ', nodes)
      if (nint(nodes) /= nx*ny) stop 12
   end subroutine

   ! As integers, these flags are larger than the usual stack.
   subroutine test_large_flags()
      integer, parameter :: side = 150
      type(nlpml_problem) :: cube
      logical, allocatable :: fixed(:, :, :)
      integer :: stat
      allocate (fixed(side, side, side))
      fixed = .false.
      fixed(3, 4, 5) = .true.
      call cube%create(3)
      call cube%set_fixed(fixed, stat)
      call cube%destroy()
      if (stat /= NLPML_OK) stop 13
   end subroutine

   logical function same(a, b)
      complex(dp), intent(in) :: a(:, :), b(:, :)
      same = all(abs(a - b) < 1d-12*maxval(abs(b)))
   end function
end program

program first
   use nlpml
   implicit none
   type(nlpml_problem) :: problem
   complex(kind(1d0)), allocatable :: f(:, :), u(:, :)
   integer :: i, j

   allocate (f(129, 97), u(129, 97))
   forall (i=1:129, j=1:97) f(i, j) = exp(-100*(((i - 65)/64d0 - 0.3d0)**2 + ((j - 49)/64d0)**2))
   call problem%create(2)
   call problem%set_grid([-1d0, -0.75d0], shape(f), 1/64d0)
   call problem%set_kernel(NLPML_KERNEL_CONSTANT, [0.1d0])
   call problem%set_wavenumber((10d0, 0d0))
   call problem%solve(f, u)
   call problem%destroy()
   print '(a, f7.5)', '|u| at the source: ', abs(u(84, 49))
end program

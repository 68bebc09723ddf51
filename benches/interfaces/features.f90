! Times one feature on a grid with so many rows, as features.c does.
program features
   use nlpml
   implicit none
   integer, parameter :: dp = kind(1d0), long = selected_int_kind(18)
   character(20) :: feature, argument
   real(dp) :: best = huge(1d0), figure
   integer :: rows, repeat

   call get_command_argument(1, feature)
   call get_command_argument(2, argument)
   read (argument, *) rows
   do repeat = 1, 5
      best = min(best, run())
   end do
   print *, best, figure
contains
   logical function is(names)
      character(*), intent(in) :: names
      is = index(names, trim(feature)) > 0
   end function

   real(dp) function now()
      integer(long) :: ticks, rate
      call system_clock(ticks, rate)
      now = real(ticks, dp)/real(rate, dp)
   end function

   subroutine create(problem)
      type(nlpml_problem), intent(inout) :: problem
      integer :: material, axis, side_end
      call problem%create(2)
      if (is('refinement')) then
         call problem%set_extent([0d0, 0d0], [6d0, 4d0], 0d0)
         call problem%set_kernel(NLPML_KERNEL_LOCAL, [real(dp) ::])
         call problem%set_option('accuracy', 200d0/rows**2)
      else
         call problem%set_extent([0d0, 0d0], [6d0, 4d0], 4d0/rows)
         call problem%set_kernel(NLPML_KERNEL_CONSTANT, [3.01d0*(4d0/rows)])
         call problem%set_option('accuracy', huge(1d0))
      end if
      call problem%set_wavenumber((3d0, 0d0))
      if (.not. is('solves receivers modes files')) then
         call problem%add_material(material)
         if (is('shapes refinement pulses')) then
            call problem%set_material(material, 'stiffness', (0d0, 0d0))
         else
            call problem%set_material(material, 'medium', (4d0, 0d0))
         end if
         call problem%add_shape(NLPML_SHAPE_BALL, [4.2d0, 2.1d0, 0.8d0], material)
      end if
      do axis = 0, 1
         do side_end = 0, 1
            if (is('bands')) call problem%set_side(axis, side_end, NLPML_SIDE_PERIODIC)
            if (is('modes pulses')) call problem%set_side(axis, side_end, merge(NLPML_SIDE_CONTINUED, NLPML_SIDE_FREE, axis == 0))
         end do
      end do
      call problem%add_source(NLPML_SOURCE_GAUSSIAN, [1.4d0, 1.8d0, 0.25d0], [(1d0, 0d0)])
   end subroutine

   real(dp) function run() result(seconds)
      type(nlpml_problem) :: problem
      complex(dp), allocatable :: f(:), u(:, :), found(:)
      real(dp), allocatable :: points(:, :), speeds(:)
      integer, allocatable :: orders(:, :)
      complex(dp) :: values(1, 100), bands(4, 2)
      real(dp) :: start, nodes, k(100), signal(300), traces(1, 300)
      integer :: i, count

      count = merge(360, rows**2/10, is('far_fields'))
      allocate (points(2, count))
      do i = 1, count
         points(:, i) = 2 + [cos(i - 1d0), sin(i - 1d0)]
      end do
      k = [(1 + 0.02d0*i, i=0, 99)]
      signal = [(exp(-(0.05d0*i - 4)**2)*sin(0.15d0*i), i=0, 299)]
      start = now()
      call create(problem)
      if (is('refinement')) call problem%find_field(NLPML_EXCITATION_SOURCES, [real(dp) ::])
      call problem%get_info('nodes', nodes)
      allocate (f(nint(nodes)), u(nint(nodes), 1), found(merge(nint(nodes), count, is('gradients'))))
      if (is('solves shapes far_fields receivers gradients files')) then
         call problem%get_source(f)
         call problem%solve(f, u(:, 1))
      end if
      if (is('far_fields receivers gradients files')) start = now()
      if (is('refinement')) call problem%get_field(u(:, 1))
      if (is('far_fields')) call problem%far_field(f, u(:, 1), points, found)
      if (is('receivers')) call problem%interpolate(u(:, 1), points, found)
      if (is('modes')) call problem%get_guide_modes(0, NLPML_END_LOWER, found, orders, speeds)
      if (is('bands')) call problem%bands(reshape([0.1d0, 0d0, 0.5d0, 0d0], [2, 2]), 1, 3d0, bands)
      if (is('sweeps')) call problem%sweep(f(:0), points(:, :1), k, 1d-3, values)
      if (is('resonances')) call problem%resonances(1d0, 3d0, 2d0, found)
      if (is('pulses')) call problem%pulse(k(:0), signal, 0.05d0, points(:, :1), traces)
      if (is('gradients')) call problem%gradient(u, u, found)
      if (is('files')) call problem%write_vti('features.vti', 'u', u(:, 1))
      seconds = now() - start
      if (is('solves shapes refinement files')) found(1) = u(1, 1)
      if (is('bands')) found(1) = bands(1, 1)
      if (is('sweeps')) found(1) = values(1, 1)
      if (is('pulses')) found(1) = traces(1, 300)
      figure = abs(found(1))
      call problem%destroy()
   end function
end program

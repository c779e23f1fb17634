! Routines for the tests of attached libraries. f2py can wrap this file.
subroutine say(unit, text)
  integer :: unit
  character(*) :: text
  write (unit, '(a)') text
end subroutine

subroutine add_up(unit, total)
  integer :: unit, n
  real(8), intent(out) :: total
  real(8) :: x(100)
  read (unit, *) n, x(:n)
  total = sum(x(:n))
end subroutine

subroutine count_calls(calls)
  integer, intent(out) :: calls
  integer, save :: so_far = 0
  so_far = so_far + 1
  calls = so_far
end subroutine

subroutine between_lines(unit, callback)
  integer :: unit
  external :: callback
  write (unit, '(a)') 'before'
  call callback()
  write (unit, '(a)') 'after'
end subroutine

subroutine write_lines(unit, count, status)
  integer :: unit, count, k
  integer, intent(out) :: status
  do k = 1, count
    write (unit, '(i0)', iostat=status) k
    if (status /= 0) return
  end do
end subroutine

subroutine interrupt_self(unit)
  integer :: unit
  write (unit, '(a)') 'before'
  call kill(getpid(), 2)
  write (unit, '(a)') 'after'
end subroutine

! Writes a line, and then ends in one of many ways.
subroutine finish(unit, way, x)
  integer :: unit, way, n, seed(1)
  real(8) :: x(3)
  character(4) :: text
  integer, external :: stopping
  write (unit, '(a)') 'so far'
  text = 'oops'
  n = 4
  select case (way)
  case (1); stop
  case (2); stop 3
  case (3); stop 'no luck'
  case (4); error stop
  case (5); error stop 7
  case (6); error stop 'diverged'
  case (7); call exit(5)
  case (8); call abort
  case (9); read (text, *) n
  case (10); open (44, file='/no/such/file', status='old')
  case (11); read (45, *) n
  case (12); x(n) = 0
  case (13); write (unit, *) 1, stopping()
  case (14); write (text, *) stopping()
  case (15); call random_seed(put=seed(:n - 3))
  case (16); write (text, '(i4/i4)') 1, 2
  case (17); call execute_command_line('exit 127')
  case (18); x = matmul(reshape(x, [3, 1]), x(:n - 2))
  case (19)
    !$omp critical
    !$omp critical (inner)
    n = stopping()
    !$omp end critical (inner)
    !$omp end critical
  end select
end subroutine

integer function stopping()
  stopping = 0
  stop 9
end function

subroutine in_parallel(unit, count, stops)
  integer :: unit, count, stops, k
  character(12) :: text
  !$omp parallel do num_threads(4) private(text) schedule(static, 1)
  do k = 1, count
    write (text, '(i0)') k
    write (unit, '(a, 1x, i0)') trim(text), -k
    !$omp critical
    if (k == stops) stop
    !$omp end critical
  end do
end subroutine

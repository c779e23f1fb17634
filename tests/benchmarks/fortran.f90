! Times one kind of transfer: fortran WORK FORMAT COUNT FILE. It prints the seconds.
program transfers
  implicit none
  character(200) :: work, fmt, text, file
  integer :: n, k, i
  integer(8) :: start, finish, rate
  integer, allocatable :: whole(:)
  real(8), allocatable :: reals(:)
  real(8) :: x, y

  call get_command_argument(1, work)
  call get_command_argument(2, fmt)
  call get_command_argument(3, text)
  call get_command_argument(4, file)
  read (text, *) n
  allocate (whole(n), reals(n))
  call random_number(reals)
  reals = 2000 * reals - 1000
  whole = int(1000 * reals)

  call system_clock(start, rate)
  open (10, file=file, form=merge('unformatted', 'formatted  ', fmt == 'none'))
  select case (trim(work) // ' ' // trim(merge(fmt(1:4), 'fmt ', fmt == '*' .or. fmt == 'none')))
  case ('write_reals *'); write (10, *) reals
  case ('write_reals fmt'); write (10, fmt) reals
  case ('write_reals none'); write (10) reals
  case ('read_reals *'); read (10, *) reals
  case ('read_reals fmt'); read (10, fmt) reals
  case ('read_reals none'); read (10) reals
  case ('write_integers *'); write (10, *) whole
  case ('write_integers fmt'); write (10, fmt) whole
  case ('read_integers *'); read (10, *) whole
  case ('read_integers fmt'); read (10, fmt) whole
  case ('write_rows *')
    do k = 1, n; write (10, *) k, reals(k), reals(n + 1 - k); flush (10); end do
  case ('write_rows fmt')
    do k = 1, n; write (10, '(I8,2E16.8)') k, reals(k), reals(n + 1 - k); flush (10); end do
  case ('write_rows none')
    do k = 1, n; write (10) k, reals(k), reals(n + 1 - k); flush (10); end do
  case ('read_rows *')
    do k = 1, n; read (10, *) i, x, y; end do
  case ('read_rows fmt')
    do k = 1, n; read (10, '(I8,2E16.8)') i, x, y; end do
  case ('read_rows none')
    do k = 1, n; read (10) i, x, y; end do
  case default; error stop 'unknown work'
  end select
  close (10)
  call system_clock(finish)
  print *, real(finish - start, 8) / rate
end program

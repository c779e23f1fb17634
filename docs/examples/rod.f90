! Heat flows along a rod whose ends are held at fixed temperatures. rod.py is its port.
program rod
  implicit none
  integer, parameter :: dp = kind(1.0d0)
  character(60) :: title
  integer :: n, steps, step, i, now(8)
  real(dp) :: rate, left, right, started, ended
  real(dp), allocatable :: u(:)

  call cpu_time(started)
  call date_and_time(values=now)
  read (*, '(A)') title
  read (*, *) n, steps, rate
  read (*, *) left, right
  if (rate > 0.5_dp) error stop 'The rate is too high for a stable run.'
  allocate (u(0:n + 1))
  u = 0
  u(0) = left
  u(n + 1) = right

  write (*, '(A, I4, 2("-", I2.2), I3, 2(":", I2.2))') 'Run on ', now(1:3), now(5:7)
  write (*, '(A)') trim(title)
  write (*, '(A, I5, A, I6)') 'Cells:', n, '  Steps:', steps
  do step = 1, steps
    u(1:n) = u(1:n) + rate * (u(0:n - 1) - 2 * u(1:n) + u(2:n + 1))
  end do
  write (*, '(A, ES16.8)') 'Mean:', sum(u(1:n)) / n
  write (*, '(A, I5)') 'Hottest cell:', maxloc(u(1:n))
  write (*, '(A)') 'Temperatures:'
  write (*, '(5F12.6)') (u(i), i = 1, n)

  open (20, file='restart.bin', form='unformatted', status='replace')
  write (20) n, steps
  write (20) u
  write (20) rate * steps
  close (20)
  call cpu_time(ended)
  write (*, '(A, F9.6)') 'Seconds:', ended - started
end program rod

! Fits a straight line to the points on unit 10, and reports on unit 20. fit.py is its port.
program fit
  implicit none
  integer, parameter :: dp = kind(1.0d0), nin = 10, nout = 20
  character(40) :: title
  integer :: n, i
  real(dp), allocatable :: x(:), y(:)
  real(dp) :: xmean, ymean, slope, offset

  read (nin, '(A)') title
  read (nin, *) n
  allocate (x(n), y(n))
  read (nin, *) (x(i), y(i), i = 1, n)

  xmean = sum(x) / n
  ymean = sum(y) / n
  slope = sum((x - xmean) * (y - ymean)) / sum((x - xmean)**2)
  offset = ymean - slope * xmean

  write (nout, '(1X, A)') trim(title)
  write (nout, *) 'Slope and offset:', slope, offset
  write (nout, '(I4, 2F9.3, D13.4)') (i, x(i), y(i), y(i) - offset - slope * x(i), i = 1, n)
end program fit

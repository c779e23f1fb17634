program mean
  real :: x(100)
  read (10, *) n, x(:n)
  if (n < 1) stop 'no values'
  print '("MEAN", F8.3)', sum(x(:n)) / n
end program

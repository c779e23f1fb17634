! Heat in a rod. A namelist steers the run, which goes on from the restart file if there is one.
program heat
  implicit none
  integer :: cells = 10, steps = 1, step = 0, k
  real(8) :: rate = 0.25d0, ends(2) = 0, t(0:101) = 0
  character(20) :: title = 'untitled'
  logical :: restarts
  namelist /run/ title, cells, steps, rate, ends

  open (10, file='heat.nml', status='old')
  read (10, run)
  inquire (file='heat.rst', exist=restarts)
  open (11, file='heat.rst', form='unformatted')
  if (restarts) read (11) step, cells, t(1:cells)

  t(0) = ends(1)
  t(cells + 1) = ends(2)
  do k = 1, steps
    t(1:cells) = t(1:cells) + rate * ((t(0:cells - 1) + t(2:cells + 1)) - 2 * t(1:cells))
  end do

  rewind (11)
  write (11) step + steps, cells, t(1:cells)
  open (12, file='heat.out', position='append')
  write (12, run)
  write (12, '(" After step", I5 / (1P5E14.6))') step + steps, t(1:cells)
end program

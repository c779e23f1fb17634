! A table of parts in a direct-access file, kept up to date from a list of movements.
program stock
  implicit none
  integer :: part, last = 0, status
  character :: code

  open (10, file='stock.txt', status='old')
  open (20, file='stock.tab', access='direct', recl=24, status='replace')
  do
    read (10, '(A1, I4)', advance='no', iostat=status) code, part
    if (status < 0) exit
    if (code == 'N') call add_part(part)
    if (code /= 'N') call move_part(part)
    last = max(last, part)
  end do
  call report(last)
end program

subroutine add_part(part)
  implicit none
  integer :: part
  real :: price
  character(12) :: name

  read (10, *) name, price
  write (20, rec=part) name, 0, price
end subroutine

subroutine move_part(part)
  implicit none
  integer :: part, count, change
  real :: price
  character(12) :: name

  read (10, *) change
  read (20, rec=part) name, count, price
  write (20, rec=part) name, count + change, price
end subroutine

subroutine report(last)
  implicit none
  integer :: last, part, count
  real :: price
  character(12) :: name

  open (21, file='stock.out', access='direct', recl=40, form='formatted', status='replace')
  do part = last, 1, -1
    read (20, rec=part) name, count, price
    write (21, '(I3, 1X, A, I6, F9.2)', rec=part) part, name, count, price
  end do
end subroutine

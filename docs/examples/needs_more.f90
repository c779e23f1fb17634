! Uses two NAG routines that nagio does not have.
program needs_more
  use nag_library, only: nag_wp, s14aaf, x01aaf
  implicit none
  real(nag_wp) :: x(3)
  integer :: ifail
  external :: m01caf
  ifail = 0
  x = [x01aaf(0.0_nag_wp), s14aaf(0.5_nag_wp, ifail), 1.0_nag_wp]
  call m01caf(x, 1, 3, 'Ascending', ifail)
  print '(3F8.4)', x
end program needs_more

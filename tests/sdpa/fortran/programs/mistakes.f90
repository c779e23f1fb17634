! Makes the mistake that its argument names. The second argument is IFAIL on entry.
program mistakes
  use, intrinsic :: iso_c_binding
  use nag_library
  implicit none
  type(c_ptr) :: handle, copy
  character(20) :: mistake, word
  integer :: ifail, mode, inform, iuser(1)
  real(nag_wp) :: x(2), rinfo(100), stats(100), ruser(1)
  real(nag_wp), allocatable :: absent(:)
  external :: stopping

  call get_command_argument(1, mistake)
  call get_command_argument(2, word)
  read (word, *) mode
  ifail = 0
  call e04raf(handle, 2, ifail)
  call e04ref(handle, 2, [1.0_nag_wp, 1.0_nag_wp], ifail)
  call e04rhf(handle, 2, [0.0_nag_wp, 1.0_nag_wp], [2.0_nag_wp, 2.0_nag_wp], ifail)
  call e04zmf(handle, 'Print File = -1', ifail)
  write (6, '(A)') 'before'
  ifail = mode
  inform = 0
  select case (mistake)
  case ('null')
    call e04ryf(c_null_ptr, 6, 'Overview', ifail)
  case ('freed')
    copy = handle
    call e04rzf(handle, inform)
    call e04rzf(copy, ifail)
  case ('wild')
    call e04zmf(transfer(12345_c_intptr_t, handle), 'Defaults', ifail)
  case ('nvar')
    call e04svf(handle, huge(1), x, 0, x, 0, x, 0, x, rinfo, stats, inform, ifail)
  case ('count')
    call e04rff(handle, -1, iuser, x, 0, iuser, iuser, x, ifail)
  case ('unallocated')
    call e04ref(handle, 2, absent, ifail)
  case ('option')
    call e04zmf(handle, 'Task = Maximize', ifail)
  case ('unit')
    call x04baf(5, 'text')
  case ('monitor')
    ifail = 0
    call e04zmf(handle, 'SOCP Monitor Frequency = 1', ifail)
    call e04rbf(handle, 'Q', 2, [1, 2], inform, ifail)
    ifail = mode
    call e04ptf(handle, 2, x, 0, x, 0, x, rinfo, stats, stopping, iuser, ruser, c_null_ptr, ifail)
  end select
  write (6, '(I0)') ifail
end program

subroutine stopping
  write (6, '(A)') 'monitor'
  stop 7
end subroutine

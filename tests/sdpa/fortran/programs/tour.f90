! Calls every E04 routine through nag_library. tour.py is its port.
module tour_monitors
  use, intrinsic :: iso_c_binding, only: c_ptr, c_f_pointer
  use nag_library, only: e04rxf, nag_wp
  implicit none
contains
  subroutine watch(handle, rinfo, stats, iuser, ruser, cpuser, inform)
    type(c_ptr), intent(inout) :: handle
    type(c_ptr), intent(in) :: cpuser
    real(nag_wp), intent(in) :: rinfo(100), stats(100)
    integer, intent(inout) :: iuser(*), inform
    real(nag_wp), intent(inout) :: ruser(*)
    integer, pointer :: last
    integer :: ifail, length
    call c_f_pointer(cpuser, last)
    iuser(1) = iuser(1) + 1
    length = 3
    ifail = 0
    call e04rxf(handle, 'Primal Variables', 1, length, ruser, ifail)
    write (6, '(A, 2I3, 4F9.3)') 'monitor', iuser(1), nint(stats(1)), rinfo(1), ruser(1:3)
    if (iuser(1) == last) inform = -1
  end subroutine
end module

program tour
  use, intrinsic :: iso_c_binding
  use nag_library
  use tour_monitors
  implicit none
  type(c_ptr) :: handle
  integer :: ifail

  call semidefinite
  call linear
  call cones

contains

  subroutine semidefinite
    integer :: nvar, nblk, nnz, idblk, inform, ivalue, optype, maxnvar, maxnblk, maxnnz
    integer, allocatable :: nnza(:), irowa(:), icola(:), blksizea(:)
    real(nag_wp), allocatable :: cvec(:), a(:), unused(:)
    real(nag_wp) :: x(2), ua(5), rinfo(32), stats(32), rvalue
    character(40) :: cvalue
    open (42, file='two_variables.dat-s', status='old')
    ifail = 1
    call e04rdf(42, 0, 0, 0, 0, nvar, nblk, nnz, cvec, nnza, irowa, icola, a, blksizea, ifail)
    write (6, '(A, 4I3)') 'sizes', nvar, nblk, nnz, ifail
    maxnvar = nvar; maxnblk = nblk; maxnnz = nnz
    allocate (cvec(nvar), nnza(nvar + 1), irowa(nnz), icola(nnz), a(nnz), blksizea(nblk))
    rewind (42)
    ifail = 0
    call nagf_opt_sdp_read_sdpa(42, maxnvar, maxnblk, maxnnz, 1, nvar, nblk, nnz, cvec, nnza, &
      irowa, icola, a, blksizea, ifail)
    close (42)
    call e04raf(handle, nvar, ifail)
    call e04ref(handle=handle, ifail=ifail, cvec=cvec, nvar=nvar)
    idblk = 0
    call e04rnf(handle, nvar, sum(blksizea), nnza, nnz, irowa, icola, a, nblk, blksizea, idblk, ifail)
    cvec = 0; nnza = 0; irowa = 0; icola = 0; a = 0; blksizea = 0  ! the handle has its own copy
    open (10, status='scratch')
    write (10, '(A)') 'Begin', 'Print Level = 1', 'Print Options = No', 'End', 'after the options'
    rewind (10)
    call e04zpf(handle, 10, ifail)
    read (10, '(A)') cvalue
    close (10)
    write (6, '(A)') trim(cvalue)
    cvalue = 'Monitor Frequency = 4'
    call e04zmf(handle, cvalue, ifail)
    call e04znf(handle, 'Print File', ivalue, rvalue, cvalue, optype, ifail)
    write (6, '(2I3)') ivalue, optype
    call e04znf(handle, 'Stop Tolerance 1', ivalue, rvalue, cvalue, optype, ifail)
    write (6, '(ES9.1, I3)') rvalue, optype
    call e04znf(handle, 'Task', ivalue, rvalue, cvalue, optype, ifail)
    write (6, '(A, I3)') cvalue, optype
    x = 0
    inform = 1
    do while (inform /= 0)
      call e04svf(handle, nvar, x, 0, unused, 0, unused, 5, ua, rinfo, stats, inform, ifail)
      write (6, '(A, I2, 7F8.3)') 'inform', inform, x, ua
    end do
    call e04rpf(handle, 1, [1], [2], 2, [1], 1, [1], [2], [0.5_nag_wp], idblk, ifail)
    call e04ryf(handle, 6, 'Overview, Matrix constraints', ifail)
    call e04rzf(handle, ifail)
    write (6, '(A, I2, L2)') 'freed', idblk, c_associated(handle)
  end subroutine

  subroutine linear
    integer :: n, m, nnz, ncolh, nnzh, lintvar, iobj, nname, minmax, nvar, length
    integer :: irowa(20), iccola(6), none(0), iccolh(1), pinfo(100), sizes(100), iuser(1)
    real(nag_wp) :: a(20), bl(10), bu(10), nothing(0), x(5), rinfo(100), stats(100), ruser(1)
    character(8) :: pnames(5), crname(10)
    ifail = 0
    call x04acf(7, 'bakery.mps', 0, ifail)
    pnames = ' '
    call e04mxf(7, 5, 5, 20, 0, 0, -1, 0, n, m, nnz, ncolh, nnzh, lintvar, iobj, a, irowa, iccola, &
      bl, bu, pnames, nname, crname, nothing, none, iccolh, minmax, none, ifail)
    call x04adf(7, ifail)
    write (6, '(9I3)') n, m, nnz, ncolh, nnzh, lintvar, iobj, nname, minmax
    write (6, '(*(A, "|"))') pnames, crname(1:nname)
    write (6, '(*(F6.1))') a(1:nnz)
    write (6, '(*(I3))') irowa(1:nnz), iccola(1:n + 1)
    call e04saf(handle, 'bakery.mps   ', 'M', pinfo, ifail)
    call e04zmf(handle, 'Print File = -1', ifail)
    call e04taf(handle, 1, nvar, ifail)
    call e04tdf(handle, 'X', nvar, 0.0_nag_wp, 2.0_nag_wp, ifail)
    call e04tef(handle, nvar, 1.5_nag_wp, ifail)
    call e04tjf(handle, 1, nvar, 0.25_nag_wp, ifail)
    call e04rcf(handle, 'CONT', 1, [nvar], ifail)
    call e04tcf(handle, 'LC', 1, [2], ifail)
    call e04tbf(handle, 'LC', 1, [2], ifail)
    length = 100
    call e04rwf(handle, 'PINFO', 1, length, sizes, ifail)
    call e04mtf(handle, nvar, x, 0, nothing, rinfo, stats, e04mtu, iuser, ruser, c_null_ptr, ifail)
    write (6, '(2I3, *(F9.3))') pinfo(1), sizes(1), rinfo(1), x(1:nvar)
    call nagf_opt_handle_free(handle, ifail)
  end subroutine

  subroutine cones
    real(nag_wp) :: x(3), u(12), uc(3), rinfo(100), stats(100), ruser(3), bounds(3, 2)
    integer :: id, iuser(1)
    integer, target :: last
    ifail = 0
    call e04raf(handle, 3, ifail)
    call e04zmf(handle, 'Print File = -1', ifail)
    call e04rff(handle, 2, [1, 3], [1.0_nag_wp, 2.0_nag_wp], 1, [2], [2], [1.0_nag_wp], ifail)
    bounds(:, 1) = -5
    bounds(:, 2) = 5
    call e04rhf(handle, 3, bounds, bounds(1, 2), ifail)
    id = 0
    call e04rjf(handle, 1, [1.0_nag_wp], [4.0_nag_wp], 2, [1, 1], [1, 2], [1.0_nag_wp, 1.0_nag_wp], &
      id, ifail)
    id = 0
    call e04rbf(handle, 'Q', 3, [3, 1, 2], id, ifail)
    id = 0
    call e04rsf(handle, -8.0_nag_wp, 0, iuser, ruser, 1, [1], [1], [1.0_nag_wp], id, ifail)
    id = 0
    call e04rtf(handle, -9.0_nag_wp, 1, [1], [1.0_nag_wp], 1, 1, [1], [2], [1.0_nag_wp], id, ifail)
    call e04ptf(handle, 3, x, 12, u, 3, uc, rinfo, stats, e04ptu, iuser, ruser, c_null_ptr, ifail)
    write (6, '(I2, *(F8.3))') id, rinfo(1), x, u(7), uc
    call e04zmf(handle, 'SOCP Monitor Frequency = 1', ifail)
    iuser = 0
    last = 2
    ifail = 1
    call e04ptf(handle, 3, x, 0, u, 0, uc, rinfo, stats, watch, iuser, ruser, c_loc(last), ifail)
    write (6, '(A, 2I3)') 'stopped', ifail, iuser
  end subroutine
end program

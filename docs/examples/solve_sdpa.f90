! Solves the SDPA file that is its argument with the NAG Library, and prints the dual matrices.
program solve_sdpa
  use, intrinsic :: iso_c_binding, only: c_ptr
  use nag_library, only: e04raf, e04rdf, e04ref, e04rnf, e04rzf, e04svf, e04zmf, nag_wp, x04ccf
  implicit none
  integer, parameter :: nin = 42, nout = 6
  character(4096) :: file
  character(20) :: title
  type(c_ptr) :: handle
  integer :: nvar, nblk, nnz, maxnvar, maxnblk, maxnnz, nnzua, idblk, inform, ifail, first, k
  integer, allocatable :: nnza(:), irowa(:), icola(:), blksizea(:)
  real(nag_wp), allocatable :: cvec(:), a(:), x(:), ua(:)
  real(nag_wp) :: rinfo(32), stats(32), none(0)

  call get_command_argument(1, file)
  open (nin, file=file, status='old', action='read')

  ! Ask for the sizes, and then read
  ifail = 1
  call e04rdf(nin, 0, 0, 0, 0, nvar, nblk, nnz, cvec, nnza, irowa, icola, a, blksizea, ifail)
  maxnvar = nvar; maxnblk = nblk; maxnnz = nnz
  allocate (cvec(nvar), nnza(nvar + 1), irowa(nnz), icola(nnz), a(nnz), blksizea(nblk))
  rewind (nin)
  ifail = 0
  call e04rdf(nin, maxnvar, maxnblk, maxnnz, 0, nvar, nblk, nnz, cvec, nnza, irowa, icola, a, &
              blksizea, ifail)
  close (nin)

  call e04raf(handle, nvar, ifail)
  call e04ref(handle, nvar, cvec, ifail)
  idblk = 0
  call e04rnf(handle, nvar, sum(blksizea), nnza, nnz, irowa, icola, a, nblk, blksizea, idblk, ifail)
  call e04zmf(handle, 'Print Level = 0', ifail)
  call e04zmf(handle, 'Initial X = Automatic', ifail)
  nnzua = sum(blksizea * (blksizea + 1) / 2)
  allocate (x(nvar), ua(nnzua))
  inform = 0
  ifail = -1
  call e04svf(handle, nvar, x, 0, none, 0, none, nnzua, ua, rinfo, stats, inform, ifail)
  write (nout, '(1X, A, I0, A, ES15.7)') 'IFAIL = ', ifail, ', objective =', rinfo(1)
  ifail = 0
  call e04rzf(handle, ifail)

  first = 1
  do k = 1, nblk
    write (title, '(A, I0)') 'Block ', k
    if (blksizea(k) > 1) call x04ccf('Lower', 'Non-unit', blksizea(k), ua(first), title, ifail)
    first = first + blksizea(k) * (blksizea(k) + 1) / 2
  end do
end program solve_sdpa

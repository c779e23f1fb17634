! Solves the problem in an SDPA file with the NAG Library. port.py is its port to Python.
! The file's first record is a title.
program port
  use, intrinsic :: iso_c_binding, only: c_ptr
  implicit none
  integer, parameter :: dp = kind(1.0d0), nin = 42, nout = 6
  character(*), parameter :: file = 'two_variables.dat-s'
  character(60) :: title
  type(c_ptr) :: handle
  integer :: nvar, nblk, nnz, maxnvar, maxnblk, maxnnz, idblk, inform, ifail, i
  integer, allocatable :: nnza(:), irowa(:), icola(:), blksizea(:)
  real(dp), allocatable :: cvec(:), a(:), x(:)
  real(dp) :: rinfo(32), stats(32), unused(1)
  integer :: iunused(1)

  ! Read the title, and ask for the sizes
  ifail = 0
  call x04acf(nin, file, 0, ifail)
  read (nin, '(2X, A)') title
  write (nout, '(1X, A)') trim(title)
  ifail = 1
  call e04rdf(nin, 0, 0, 0, 0, nvar, nblk, nnz, unused, iunused, iunused, iunused, unused, &
              iunused, ifail)
  if (ifail /= 1) stop 'The file is not valid.'
  write (nout, '(1X, 3(A, I0))') 'nvar = ', nvar, ', nblk = ', nblk, ', nnz = ', nnz

  ! Allocate, reopen and read
  maxnvar = nvar; maxnblk = nblk; maxnnz = nnz
  allocate (cvec(nvar), x(nvar), a(nnz))
  allocate (nnza(nvar + 1), irowa(nnz), icola(nnz), blksizea(nblk))
  ifail = 0
  call x04adf(nin, ifail)
  call x04acf(nin, file, 0, ifail)
  read (nin, *)
  call e04rdf(nin, maxnvar, maxnblk, maxnnz, 0, nvar, nblk, nnz, cvec, nnza, irowa, icola, a, &
              blksizea, ifail)
  call x04adf(nin, ifail)

  ! Solve
  call e04raf(handle, nvar, ifail)
  call e04ref(handle, nvar, cvec, ifail)
  idblk = 0
  call e04rnf(handle, nvar, sum(blksizea), nnza, nnz, irowa, icola, a, nblk, blksizea, idblk, ifail)
  call e04zmf(handle, 'Print Level = 0', ifail)
  x = 0
  inform = 0
  call e04svf(handle, nvar, x, 0, unused, 0, unused, 0, unused, rinfo, stats, inform, ifail)
  call e04rzf(handle, ifail)

  write (nout, '(1X, A, 1P, E12.4)') 'Objective:', rinfo(1)
  write (nout, '(1X, "x(", I0, ") =", F8.3)') (i, x(i), i = 1, nvar)
end program port

! Just enough of the NAG routines that docs/examples/port.f90 calls, for small and well-behaved
! problems. The reader and the solver are real, and share nothing with the Python ones.
module the_problem
  implicit none
  integer, parameter :: dp = kind(1.0d0)
  real(dp), allocatable :: cost(:), matrices(:, :, :)
contains
  ! Gauss-Jordan without pivoting. It meets only positive pivots just if `a` is positive definite.
  logical function inverted(a)
    real(dp), intent(inout) :: a(:, :)
    real(dp) :: factor
    integer :: i, k
    inverted = .false.
    do k = 1, size(a, 1)
      factor = a(k, k)
      if (factor <= 0) return
      a(k, k) = 1
      a(k, :) = a(k, :) / factor
      do i = 1, size(a, 1)
        if (i == k) cycle
        factor = a(i, k)
        a(i, k) = 0
        a(i, :) = a(i, :) - factor * a(k, :)
      end do
    end do
    inverted = .true.
  end function

  function slack(x)
    real(dp), intent(in) :: x(:)
    real(dp) :: slack(size(matrices, 1), size(matrices, 1))
    integer :: k
    slack = -matrices(:, :, 0)
    do k = 1, size(x)
      slack = slack + x(k) * matrices(:, :, k)
    end do
  end function
end module

subroutine x04acf(unit, file, mode, ifail)
  integer :: unit, mode, ifail
  character(*) :: file
  open (unit, file=file, status='old', action='read')
  ifail = 0
end

subroutine x04adf(unit, ifail)
  integer :: unit, ifail
  close (unit)
  ifail = 0
end

! The entries must be in order of their matrices.
subroutine e04rdf(unit, maxnvar, maxnblk, maxnnz, filelst, nvar, nblk, nnz, cvec, nnza, irowa, &
                  icola, a, blksizea, ifail)
  use the_problem, only: dp
  implicit none
  integer :: unit, maxnvar, maxnblk, maxnnz, filelst, nvar, nblk, nnz, ifail
  integer :: nnza(0:*), irowa(*), icola(*), blksizea(*), blocks, matrix, b, i, j, status
  real(dp) :: cvec(*), a(*), value
  integer, allocatable :: sizes(:)
  character(200) :: line

  line = next_line(); read (line, *) nvar
  line = next_line(); read (line, *) blocks
  allocate (sizes(blocks))
  line = next_line(); read (line, *) sizes
  nblk = sum(merge(1, -sizes, sizes > 0))
  ifail = merge(1, 0, maxnvar < nvar)
  line = next_line()
  if (ifail == 0) then
    read (line, *) cvec(:nvar)
    blksizea(:nblk) = [((max(1, sizes(b)), i = 1, max(1, -sizes(b))), b = 1, blocks)]
    nnza(:nvar) = 0
  end if
  nnz = 0
  do
    read (unit, *, iostat=status) matrix, b, i, j, value
    if (status /= 0) exit
    nnz = nnz + 1
    if (ifail /= 0) cycle
    nnza(matrix) = nnza(matrix) + 1
    irowa(nnz) = i + sum(abs(sizes(:b - 1)))
    icola(nnz) = j + sum(abs(sizes(:b - 1)))
    a(nnz) = value
  end do
contains
  character(200) function next_line()
    integer :: k
    next_line = '*'
    do while (scan(next_line(1:1), '*"') > 0)
      read (unit, '(A)') next_line
    end do
    do k = 1, len(next_line)
      if (scan(next_line(k:k), '{}()') > 0) next_line(k:k) = ' '
    end do
  end function
end

subroutine e04raf(handle, nvar, ifail)
end

subroutine e04zmf(handle, option, ifail)
  character(*) :: option
end

subroutine e04rzf(handle, ifail)
end

subroutine e04ref(handle, nvar, cvec, ifail)
  use the_problem
  real(dp) :: cvec(nvar)
  cost = cvec
end

subroutine e04rnf(handle, nvar, order, nnza, nnz, irowa, icola, a, nblk, blksizea, idblk, ifail)
  use the_problem
  integer :: order, nnza(0:nvar), irowa(nnz), icola(nnz), blksizea(nblk)
  real(dp) :: a(nnz)
  allocate (matrices(order, order, 0:nvar), source=0.0_dp)
  do m = 0, nvar
    do k = sum(nnza(:m - 1)) + 1, sum(nnza(:m))
      matrices(irowa(k), icola(k), m) = a(k)
      matrices(icola(k), irowa(k), m) = a(k)
    end do
  end do
end

! Damped Newton steps on t c'x - log det S(x), for a growing t. x = (10, 10, ...) must be feasible.
subroutine e04svf(handle, n, x, nnzu, u, nnzuc, uc, nnzua, ua, rinfo, stats, inform, ifail)
  use the_problem
  real(dp) :: x(n), rinfo(32), t, gradient(n), hessian(n, n), step(n)
  real(dp), allocatable :: inverse(:, :), products(:, :, :)
  allocate (products, mold=matrices)
  x = 10
  do iteration = 1, 500
    t = 1.04_dp**iteration
    inverse = slack(x)
    if (.not. inverted(inverse)) error stop 'x is not feasible'
    do i = 1, n
      products(:, :, i) = matmul(inverse, matrices(:, :, i))
      gradient(i) = t * cost(i) - sum(inverse * matrices(:, :, i))
      do j = 1, i
        hessian(i, j) = sum(products(:, :, i) * transpose(products(:, :, j)))
        hessian(j, i) = hessian(i, j)
      end do
    end do
    if (.not. inverted(hessian)) error stop 'the matrices are dependent'
    step = matmul(hessian, gradient)
    x = x - step / (1 + sqrt(dot_product(step, gradient)))
  end do
  rinfo(1) = dot_product(cost, x)
end

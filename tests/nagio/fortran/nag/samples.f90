! Calls of BLAS, LAPACK and the constants in the ways that programs make them.
module samples
  use nag_library, only: nag_wp
  implicit none
contains
  logical function is_negative(wr, wi)
    real(nag_wp), intent(in) :: wr, wi
    is_negative = wr < 0 .and. wi == wi
  end function

  subroutine constants(reals, integers)
    use nag_library
    real(nag_wp) :: reals(6)
    integer :: integers(7)
    reals = [x01aaf(0d0), x01abf(0d0), x02ajf(), x02akf(), x02amf(), x02alf()]
    integers = [x02bbf(), x02bef(), x02bhf(), x02bjf(), x02bkf(), x02blf(), merge(1, 0, a00acf())]
    call a00aaf
  end subroutine

  ! Functions of each kind of result
  subroutine functions(a, z, results)
    use nag_library, only: cdotu, dlange => f06raf, dlamch, f06eaf, idamax, lsame, scnrm2, sdot, zdotc
    real(nag_wp) :: a(4, 4), work(4)
    complex(nag_wp) :: z(4, 4), results(9)
    results = [complex(nag_wp) :: zdotc(4, z, 1, z(1, 2), 1), &
      cdotu(4, cmplx(z(:, 1)), 1, cmplx(z(:, 2)), 1), sdot(4, real(a(:, 1)), 1, real(a(2, :)), 1), &
      scnrm2(4, cmplx(z), 1), f06eaf(4, a(1, :), 1, a(2, 1), 4), idamax(16, a, 1), &
      dlange('Infinity norm', 4, 4, a, 4, work), dlamch('Epsilon'), merge(1, 0, lsame('a', 'Any'))]
  end subroutine

  ! Keywords, a section that is not contiguous, and an element of an array of assumed shape
  subroutine sections(a, b)
    real(nag_wp) :: a(4, 4), b(4, 4)
    call inner(a, b)
  contains
    subroutine inner(a, b)
      use nag_library, only: dscal, nagf_lapacklin_dgesv
      real(nag_wp) :: a(:, :), b(:, :)
      integer :: ipiv(3), info
      call nagf_lapacklin_dgesv(info=info, n=3, nrhs=1, a=a(1:3, 2:4), lda=3, ipiv=ipiv, &
        b=b(2, 1:3), ldb=3)
      call dscal(2, 10.0_nag_wp, b(3, 4), 1)
    end subroutine
  end subroutine

  ! A query for the workspace, and the program's own function or NAG's dummy to sort by
  subroutine schur(a, sorted, wr, sdim)
    use nag_library, only: dgees, f08paz
    real(nag_wp) :: a(4, 4), wr(4), wi(4), unused(1, 1), query(1)
    real(nag_wp), allocatable :: work(:)
    logical :: sorted, bwork(4)
    integer :: sdim, info
    call dgees('No vectors', 'N', f08paz, 4, a, 4, sdim, wr, wi, unused, 1, query, -1, bwork, info)
    allocate (work(nint(query(1))))
    call dgees('N', merge('S', 'N', sorted), is_negative, 4, a, 4, sdim, wr, wi, unused, 1, work, &
      size(work), bwork, info)
  end subroutine

  subroutine loops(a, z, places, values)
    use nag_library
    real(nag_wp) :: a(4, 4), values(5)
    complex(nag_wp) :: z(4, 4)
    integer :: places(4)
    call blas_damax_val(4, a(2, 1), 4, places(1), values(1))
    call f16jsf(16, z, 1, places(2), values(2))
    call nagf_blast_dmin_val(4, a, -1, places(3), values(3))
    call blas_dmax_val(0, a, 1, places(4), values(4))
    values(5) = blas_dsum(16, a, 1)
    call f16ecf(4, 2d0, a, 1, 3d0, a(1, 2), -1)
    call f06fbf(2, 7d0, a(1, 4), 2)
  end subroutine

  subroutine illegal(which)
    use nag_library, only: dgemm, f07aaf
    integer :: which, ipiv(2), info
    real(nag_wp) :: a(2, 2)
    if (which == 1) call f07aaf(2, 1, a, 1, ipiv, a, 2, info)
    if (which == 2) call dgemm('N', 'T', 1, 2, 1, 1d0, a, 1, a, 1, 0d0, a, 2)
    print '(A)', 'went on'
  end subroutine
end module

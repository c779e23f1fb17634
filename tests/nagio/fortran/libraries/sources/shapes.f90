! Procedures with each kind of argument and result, and I/O of a derived type.
module shapes
  use iso_c_binding
  implicit none
  type :: point
    integer :: x = 0, y = 0
  contains
    procedure :: put, get, put_raw, get_raw
    generic :: write(formatted) => put
    generic :: read(formatted) => get
    generic :: write(unformatted) => put_raw
    generic :: read(unformatted) => get_raw
  end type
  integer :: log_unit = 0
contains
  subroutine step(n, x, name)
    integer :: n
    real(8) :: x(n)
    character(*) :: name
    x = x + 1
    print '(a, "|", i0)', name, len(name)
  end subroutine

  subroutine number(a)
    integer(8), intent(out) :: a(:, :)
    integer :: i, j
    a = reshape([((10*i + j, i=1, size(a, 1)), j=1, size(a, 2))], shape(a))
  end subroutine

  subroutine flip(flags, names)
    logical :: flags(2)
    character(4) :: names(2)
    flags = .not. flags
    names = names(2:1:-1)
  end subroutine

  real function scaled(x, factor)
    real, intent(in) :: x(2)
    real, optional :: factor
    scaled = sum(x)
    if (present(factor)) scaled = scaled*factor
  end function

  complex(8) function turned(z)
    complex(8) :: z
    turned = z*(0, 1)
  end function

  character(6) function greeting(name)
    character(3) :: name
    greeting = 'hi ' // name
  end function

  logical function is_even(n) bind(c, name='IsEven')
    integer(c_int), value :: n
    is_even = mod(n, 2) == 0
  end function

  subroutine label(text)
    character(8) :: text
    text = 'a label'
  end subroutine

  subroutine grow(x)
    real, allocatable :: x(:)
  end subroutine

  subroutine put(p, unit, iotype, v_list, iostat, iomsg)
    class(point), intent(in) :: p
    integer, intent(in) :: unit, v_list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    if (p%x == -1) error stop 'in put'
    if (log_unit /= 0) write (log_unit, '(a, *(1x, i0))') iotype, v_list
    write (unit, '(2i3)', iostat=iostat) p%x, p%y
    if (p%x == -2) iostat = 42
    if (p%x == -2) iomsg = 'a bad point'
  end subroutine

  subroutine get(p, unit, iotype, v_list, iostat, iomsg)
    class(point), intent(inout) :: p
    integer, intent(in) :: unit, v_list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    read (unit, '(2i3)', iostat=iostat) p%x, p%y
  end subroutine

  subroutine put_raw(p, unit, iostat, iomsg)
    class(point), intent(in) :: p
    integer, intent(in) :: unit
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    write (unit, iostat=iostat) p%y, p%x
  end subroutine

  subroutine get_raw(p, unit, iostat, iomsg)
    class(point), intent(inout) :: p
    integer, intent(in) :: unit
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    read (unit, iostat=iostat) p%y, p%x
  end subroutine

  subroutine show(way, x)
    integer :: way, x
    type(point) :: p
    character(40) :: text
    namelist /g/ p
    p = point(x, 2)
    if (way == 1) write (10, '(dt)') p
    if (way == 2) write (10, g)
    if (way == 3) write (text, '(dt)') p
    if (way == 4) write (text, g)
  end subroutine
end module

! Prints what each kind of item and statement gives, for a comparison with gfortran.
program items
  use shapes
  implicit none
  type(point) :: p = point(1, 2), ps(2), q
  integer :: a(4, 3, 2), k, n, status
  integer(1) :: tiny = -3
  integer(16) :: vast = huge(0_16)
  real(10) :: long = 1/3.0_10
  real(16) :: quad = 1/3.0_16
  complex :: z(0:1) = [(1, 2), (3, 4)]
  character(kind=4, len=3) :: wide(2) = [4_'abc', 4_'def']
  character(60) :: text
  integer, save :: runs = 0
  namelist /g/ n, z, text, ps

  runs = runs + 1
  call get_command_argument(1, text, length=n, status=status)
  print *, runs, command_argument_count(), trim(text), n, status
  call get_command_argument(2, text(:2), status=status)
  call get_command_argument(9, text(3:), status=n)
  print *, trim(text), status, n

  a = reshape([(k, k=1, 24)], shape(a))
  print '(8i3)', a, a(::2, :, 2), a(4:1:-1, 2:3, :), a(2, :, :), a(2:1, :, :), a(:, 1:1, :)
  print *, tiny, vast, long, quad, z, wide, -0.0, cmplx(long, quad, 16)
  write (12) a(:, 2, :), wide, long > 0, p
  rewind (12)
  read (12) a(4:1:-1, 1, :), wide, k, q
  print *, a(:, 1, :), q%x, q%y

  open (newunit=log_unit, file='log')
  print '(a, dt"own"(3, 4), a)', '<', p, '>'
  print *, p
  write (text, '(dt)') p
  read (text, '(dt)') q
  print *, trim(text), q%x
  write (13, '(dt)', iostat=status, iomsg=text) point(-2, 0)
  print *, status, trim(text)
  close (13, status='delete')
  log_unit = 0

  n = 5; text = 'it''s'
  write (14, g)
  print *, 'outer', logged(1), logged(2)
  open (15, file='async', asynchronous='yes', form='unformatted')
  write (15, asynchronous='yes') runs
  wait (15)
  close (15)
  write (16, '(a)', advance='no') 'left open'
  if (command_argument_count() == 3) stop 'three'
contains
  integer function logged(k)
    integer :: k
    character(4) :: digits
    write (digits, '(i4)') k
    write (11, *) digits
    logged = k
  end function
end program

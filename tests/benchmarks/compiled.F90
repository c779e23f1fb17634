! The work of tests/benchmarks/compiled.py. Each kind writes its file, or reads it back.
module work
  implicit none
  type :: point
    real(8) :: x, y
  contains
    procedure :: put, get
    generic :: write(formatted) => put
    generic :: read(formatted) => get
  end type
contains
  subroutine put(p, unit, iotype, v_list, iostat, iomsg)
    class(point), intent(in) :: p
    integer, intent(in) :: unit, v_list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    write (unit, '(2f10.3)', iostat=iostat) p%x, p%y
  end subroutine

  subroutine get(p, unit, iotype, v_list, iostat, iomsg)
    class(point), intent(inout) :: p
    integer, intent(in) :: unit, v_list(:)
    character(*), intent(in) :: iotype
    integer, intent(out) :: iostat
    character(*), intent(inout) :: iomsg
    read (unit, '(2f10.3)', iostat=iostat) p%x, p%y
  end subroutine
end module

! The format is blank for an unformatted record.
subroutine large(what, fmt, writes, n, x)
  implicit none
  character(*) :: what, fmt
  logical :: writes
  integer :: n
  real(8) :: x(n)
  integer, allocatable :: k(:)
  real, allocatable :: f(:)
  complex(8), allocatable :: z(:)
  logical, allocatable :: l(:)
  character(8), allocatable :: s(:)
  open (10, file='data', form=merge('unformatted', 'formatted  ', fmt == ''))
  if (fmt == '*') open (10, delim='quote')
#define TRANSFER(items) \
  if (fmt == '' .and. writes) write (10) items; if (fmt == '' .and. .not. writes) read (10) items; \
  if (fmt == '*' .and. writes) write (10, *) items; if (fmt == '*' .and. .not. writes) read (10, *) items; \
  if (len(fmt) > 1 .and. writes) write (10, fmt) items; if (len(fmt) > 1 .and. .not. writes) read (10, fmt) items
  select case (what)
  case ('reals'); TRANSFER(x)
  case ('strided'); TRANSFER(x(::2))
  case ('singles'); f = real(x); TRANSFER(f)
  case ('integers'); k = int(1000*x); TRANSFER(k)
  case ('complex'); z = cmplx(x, -x, 8); TRANSFER(z)
  case ('logicals'); l = x > 0; TRANSFER(l)
  case ('strings'); s = merge('positive', 'negative', x > 0); TRANSFER(s)
  end select
  close (10)
end subroutine

subroutine small(what, writes, n)
  use work
  implicit none
  character(*) :: what
  logical :: writes, l
  integer :: n, i, k
  real(8) :: x, y
  character(8) :: s
  character(60) :: line
  type(point) :: p
  namelist /group/ k, x, s
  k = 7; x = 1.25d0; y = -321.987d0; s = 'name'; l = .true.; p = point(x, y)
  line = '     123      1.500      2.500'
  select case (what)
  case ('unformatted'); open (10, file='data', form='unformatted')
  case ('direct', 'direct, scattered'); open (10, file='data', access='direct', recl=20)
  case ('direct, formatted'); open (10, file='data', access='direct', form='formatted', recl=40)
  case ('stream', 'stream, pos=', 'with INQUIRE(pos=)'); open (10, file='data', access='stream')
  case default; open (10, file='data')
  end select
#define REPEAT(control, items) \
  if (writes) then; do i = 1, n; write control items; end do; \
  else; do i = 1, n; read control items; end do; end if
#define NUMBERS k, x, y
#define MIXTURE s, l, k
  select case (what)
  case ('formatted'); REPEAT((10, '(i8,2e16.8)'), NUMBERS)
  case ('formatted, text'); REPEAT((10, '(a8,l2,i8)'), MIXTURE)
  case ('line'); REPEAT((10, '(a)'), line)
  case ('list'); REPEAT((10, *), NUMBERS)
  case ('list, text'); REPEAT((10, *), MIXTURE)
  case ('non-advancing'); REPEAT((10, '(i4)', advance='no'), k)
  case ('namelist'); REPEAT((10, group), )
  case ('derived type'); REPEAT((10, '(dt)'), p)
  case ('unformatted', 'stream'); REPEAT((10), NUMBERS)
  case ('stream, pos='); REPEAT((10, pos=20*i - 19), NUMBERS)
  case ('direct'); REPEAT((10, rec=i), NUMBERS)
  case ('direct, scattered'); REPEAT((10, rec=1 + mod(7919_8*i, int(n, 8))), NUMBERS)
  case ('direct, formatted'); REPEAT((10, '(i8,2e16.8)', rec=i), NUMBERS)
  case ('internal'); REPEAT((line, '(i8,2f11.3)'), NUMBERS)
  case default
    do i = 1, n
      call with_another_statement
    end do
  end select
  close (10)
contains
  subroutine with_another_statement
    select case (what)
    case ('with INQUIRE(pos=)')
      if (writes) write (10) x
      if (.not. writes) read (10) x
      inquire (10, pos=k)
      return
    case ('FPUTC and FGETC')
      if (writes) call fputc(10, 'a')
      if (.not. writes) call fgetc(10, s)
      return
    end select
    if (writes) write (10, *) NUMBERS
    if (.not. writes) read (10, *) NUMBERS
    select case (what)
    case ('with FLUSH'); flush (10)
    case ('with REWIND'); rewind (10)
    case ('with BACKSPACE'); backspace (10); read (10, *)
    case ('with INQUIRE'); inquire (10, opened=l)
    case ('with CLOSE and OPEN'); close (10); open (10, file='data')
    end select
  end subroutine
end subroutine

subroutine console(n)
  integer :: n, i
  do i = 1, n
    print '(a,i8,f12.4)', 'step', i, 0.5d0*i
  end do
  flush (6)
end subroutine

subroutine nothing(n)
  integer :: n
end subroutine

! Does `count` statements on unit 10. See test_turns.py for their meaning.
subroutine take_turns(kind, count, verbs, values, records, outcomes)
  implicit none
  integer :: kind, count, verbs(count), values(count), records(count), outcomes(count), k
  logical :: is_text, is_direct
  character(11) :: form, access
  is_text = mod(kind, 2) == 0
  is_direct = kind/2 == 1
  form = merge('formatted  ', 'unformatted', is_text)
  access = merge('stream    ', 'sequential', kind > 3)
  do k = 1, count
    associate (n => values(k), rec => records(k), status => outcomes(k))
      select case (verbs(k))
      case (0)
        if (is_direct) open (10, file='data', form=form, access='direct', recl=40)
        if (.not. is_direct) open (10, file='data', form=form, access=access)
      case (1)
        if (is_direct .and. is_text) write (10, '(2i6)', rec=rec, iostat=status) n, -n
        if (is_direct .and. .not. is_text) write (10, rec=rec, iostat=status) n, -n
        if (.not. is_direct .and. is_text) write (10, '(2i6)', iostat=status) n, -n
        if (.not. is_direct .and. .not. is_text) write (10, iostat=status) n, -n
      case (2)
        if (is_direct .and. is_text) read (10, '(i6)', rec=rec, iostat=status) n
        if (is_direct .and. .not. is_text) read (10, rec=rec, iostat=status) n
        if (.not. is_direct .and. is_text) read (10, '(i6)', iostat=status) n
        if (.not. is_direct .and. .not. is_text) read (10, iostat=status) n
      case (3); write (10, '(i6)', advance='no', iostat=status) n
      case (4); read (10, '(i6)', advance='no', iostat=status) n
      case (5); rewind (10, iostat=status)
      case (6); backspace (10, iostat=status)
      case (7); endfile (10, iostat=status)
      case (8); flush (10, iostat=status)
      case (9); inquire (10, pos=n, iostat=status)
      case (10); read (10, pos=rec, iostat=status) n
      case (11); write (10, pos=rec, iostat=status) n
      case (12); close (10, iostat=status)
      end select
    end associate
  end do
end subroutine

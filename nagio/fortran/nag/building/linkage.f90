! The way from a NAG routine's external into Python. serving/server.py is the other end.
module nagio_linkage
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: nagio_call, nagio_find, nagio_server, c_f_procpointer

  ! Python sets this once it has loaded the program.
  type(c_funptr), bind(c, name="nagio_server") :: nagio_server = c_null_funptr

  abstract interface
    subroutine server(name, places, count, answer) bind(c)
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), intent(in) :: places(*)
      integer(c_int), value :: count
      integer(c_intptr_t), intent(inout) :: answer
    end subroutine
  end interface

contains

  ! Runs a routine's Python form. `places` has three numbers for each argument.
  recursive subroutine nagio_call(name, places)
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: places(:)
    if (asked(name, places) == 0) call exit(1)
  end subroutine

  ! The address of SciPy's routine of this name.
  recursive function nagio_find(name) result(address)
    character(*), intent(in) :: name
    type(c_funptr) :: address
    address = transfer(asked(name, [integer(c_int64_t) ::]), address)
    if (.not. c_associated(address)) call exit(1)
  end function

  ! The answer stays 0 unless Python has finished its work, and lets the program go on.
  recursive function asked(name, places) result(answer)
    use, intrinsic :: ieee_exceptions
    character(*), intent(in) :: name
    integer(c_int64_t), intent(in) :: places(:)
    integer(c_intptr_t) :: answer
    procedure(server), pointer :: serve
    type(ieee_status_type) :: status
    answer = 0
    if (.not. c_associated(nagio_server)) error stop "NAG's routines were not connected to Python"
    call c_f_procpointer(nagio_server, serve)
    ! NumPy computes with infinities, which must neither trap nor leave their flags behind.
    call ieee_get_status(status)
    call ieee_set_halting_mode(ieee_all, .false.)
    call serve(name // c_null_char, places, size(places) / 3, answer)
    call ieee_set_status(status)
  end function
end module

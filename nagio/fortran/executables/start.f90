! The linker's --wrap=main makes this the start of the process. embedded.py is the other end.
module nagio_start
  use, intrinsic :: iso_c_binding
  use nagio_linkage, only: nagio_server
  use nagio_python, only: python, command  ! kit.py writes it
  implicit none
  private

  integer(c_int) :: program_argc
  type(c_ptr) :: program_argv

  interface
    integer(c_int) function real_main(argc, argv) bind(c, name="__real_main")
      import
      integer(c_int), value :: argc
      type(c_ptr), value :: argv
    end function

    integer(c_int) function python_main(argc, argv) bind(c, name="Py_BytesMain")
      import
      integer(c_int), value :: argc
      type(c_ptr), intent(in) :: argv(*)
    end function
  end interface

contains

  ! Runs `python -I -c command`, with the addresses that Python needs as its argument.
  integer(c_int) function wrapped_main(argc, argv) bind(c, name="__wrap_main")
    integer(c_int), value :: argc
    type(c_ptr), value :: argv
    character(3), target :: isolated = "-I" // c_null_char, run = "-c" // c_null_char
    character(64), target :: addresses
    program_argc = argc
    program_argv = argv
    write (addresses, "(i0, 1x, i0, a)") &
      loc(run_program), loc(nagio_server), c_null_char
    wrapped_main = python_main(5, &
      [c_loc(python), c_loc(isolated), c_loc(run), c_loc(command), c_loc(addresses), c_null_ptr])
  end function

  integer(c_int) function run_program() bind(c, name="")
    run_program = real_main(program_argc, program_argv)
  end function
end module

! Errors reach the caller as those of `allocate` do: in `stat` and `errmsg`, or, without `stat`, by ending the
! program. Each logical function here that is true has reported an error.
module rareprob_errors
  use, intrinsic :: iso_c_binding, only: c_int32_t
  use, intrinsic :: iso_fortran_env, only: error_unit, int64
  use rareprob_c, only: rareprob_error_argument, rareprob_error_memory, rareprob_error_unsupported, rareprob_ok
  use rareprob_release, only: major, minor
  use rareprob_texts, only: last_error, library_version
  implicit none
  private
  public :: rareprob_check, refuse, failed, sizes_differ, is_out_of_memory, is_other_release

  !> Room for any message of the library.
  integer, parameter, public :: message_length = 2048

contains

  !> Reports the status that a C function has just returned.
  subroutine rareprob_check(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (status /= rareprob_ok) then
      call refuse(int(status), last_error(), stat, errmsg)
    else if (present(stat)) then
      stat = rareprob_ok
    end if
  end subroutine rareprob_check

  subroutine refuse(status, message, stat, errmsg)
    integer, intent(in) :: status
    character(len=*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (.not. present(stat)) then
      write (error_unit, "(a)") trim(message)
      flush (error_unit)
      error stop "in a call of rareprob that has no stat argument"
    end if
    stat = status
    if (present(errmsg)) errmsg = message
  end subroutine refuse

  logical function failed(status, stat, errmsg)
    integer(c_int32_t), intent(in) :: status
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call rareprob_check(status, stat, errmsg)
    failed = status /= rareprob_ok
  end function failed

  !> C sees no shapes, so they are checked here.
  logical function sizes_differ(caller, given_name, given, wanted_name, wanted, stat, errmsg)
    character(len=*), intent(in) :: caller, given_name, wanted_name
    integer(int64), intent(in) :: given, wanted
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=message_length) :: message

    if (present(stat)) stat = rareprob_ok
    sizes_differ = given /= wanted
    if (.not. sizes_differ) return
    write (message, "(*(g0))") caller, ": ", given_name, " is ", given, ", but ", wanted_name, " is ", wanted, &
      "; make them equal"
    call refuse(rareprob_error_argument, message, stat, errmsg)
  end function sizes_differ

  logical function is_out_of_memory(allocation_stat, stat, errmsg)
    integer, intent(in) :: allocation_stat
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (present(stat)) stat = rareprob_ok
    is_out_of_memory = allocation_stat /= 0
    if (.not. is_out_of_memory) return
    call refuse(rareprob_error_memory, "rareprob: out of memory. No value was lost; free some and call again.", &
                stat, errmsg)
  end function is_out_of_memory

  !> A later minor release of the library only adds to an earlier one, and so will do.
  logical function is_other_release(stat, errmsg)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=message_length) :: message
    character(len=32) :: numbers
    integer :: found(2), i, read_stat

    numbers = library_version()
    do i = 1, len(numbers)
      if (numbers(i:i) == ".") numbers(i:i) = " "
    end do
    read (numbers, *, iostat=read_stat) found
    if (read_stat /= 0) found = -1

    if (present(stat)) stat = rareprob_ok
    is_other_release = found(1) /= major .or. found(2) < minor
    if (.not. is_other_release) return
    write (message, "(*(g0))") "this program was built for rareprob ", major, ".", minor, ", but has loaded ", &
      library_version(), "; put the folder of the right librareprob.so first in LD_LIBRARY_PATH, or build the ", &
      "program again with the flags of `pkg-config --cflags --libs rareprob-fortran`"
    call refuse(rareprob_error_unsupported, message, stat, errmsg)
  end function is_other_release
end module rareprob_errors

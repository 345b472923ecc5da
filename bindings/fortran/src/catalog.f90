! The names that the library knows, and what it says of each.
module rareprob_catalog
  use, intrinsic :: iso_c_binding, only: c_char
  use, intrinsic :: iso_fortran_env, only: int64
  use rareprob_c, only: c_describe => rareprob_describe, c_list => rareprob_list, rareprob_error_buffer
  use rareprob_errors, only: failed, is_out_of_memory, message_length, refuse
  use rareprob_texts, only: c_text, fortran_text
  implicit none
  private
  public :: list_names, describe_name

contains

  !> The names of a `kind`: "laws", "methods", "options" or "results". A `method`, or "kriging", adds its own.
  subroutine list_names(kind, names, method, stat, errmsg)
    character(len=*), intent(in) :: kind
    character(len=*), allocatable, intent(out) :: names(:)
    character(len=*), intent(in), optional :: method
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: owner
    character(kind=c_char), allocatable :: buffer(:)
    character(kind=c_char) :: nothing(1)
    integer(int64) :: length, written
    integer :: allocation

    owner = c_text("")
    if (present(method)) owner = c_text(method)
    if (failed(c_list(c_text(kind), owner, 0_int64, nothing, length), stat, errmsg)) return
    allocate (buffer(length + 1), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    if (failed(c_list(c_text(kind), owner, length + 1, buffer, written), stat, errmsg)) return
    call split(fortran_text(buffer(:written)), names, stat, errmsg)
  end subroutine list_names

  subroutine split(lines, names, stat, errmsg)
    character(len=*), intent(in) :: lines
    character(len=*), allocatable, intent(out) :: names(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=message_length) :: message
    integer :: count, longest, start, i, allocation

    count = 0
    longest = 0
    start = 1
    do while (start <= len(lines))
      count = count + 1
      longest = max(longest, line_length(lines(start:)))
      start = start + line_length(lines(start:)) + 1
    end do
    if (longest > len(names)) then
      write (message, "(*(g0))") "rareprob_list: len(names) is ", len(names), "; declare it with at least ", longest
      call refuse(rareprob_error_buffer, message, stat, errmsg)
      return
    end if
    allocate (names(count), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    start = 1
    do i = 1, count
      names(i) = lines(start:start + line_length(lines(start:)) - 1)
      start = start + line_length(lines(start:)) + 1
    end do
  end subroutine split

  pure integer function line_length(lines)
    character(len=*), intent(in) :: lines

    line_length = index(lines, new_line(lines)) - 1
    if (line_length < 0) line_length = len(lines)
  end function line_length

  !> One `field` ("type", "default", "range", "help" or "problems") of a name that rareprob_list gives.
  subroutine describe_name(kind, name, field, text, method, stat, errmsg)
    character(len=*), intent(in) :: kind, name, field
    character(len=:), allocatable, intent(out) :: text
    character(len=*), intent(in), optional :: method
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=:), allocatable :: owner
    character(kind=c_char), allocatable :: buffer(:)
    character(kind=c_char) :: nothing(1)
    integer(int64) :: length, written
    integer :: allocation

    text = ""
    owner = c_text("")
    if (present(method)) owner = c_text(method)
    if (failed(c_describe(c_text(kind), owner, c_text(name), c_text(field), 0_int64, nothing, length), &
               stat, errmsg)) return
    allocate (buffer(length + 1), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    if (failed(c_describe(c_text(kind), owner, c_text(name), c_text(field), length + 1, buffer, written), &
               stat, errmsg)) return
    text = fortran_text(buffer(:written))
  end subroutine describe_name
end module rareprob_catalog

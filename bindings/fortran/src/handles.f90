! What problems, studies and krigings share: a C handle; and, for the last two, options and results by name.
!
! There are no finalizers. Fortran copies a derived type freely, in assignments, array constructors and function
! results, and each copy would free the handle again. So a copy is another name for the same thing, as of a pointer.
module rareprob_handles
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_int32_t, c_null_ptr, c_ptr
  use, intrinsic :: iso_fortran_env, only: int32, int64, real64
  use rareprob_c, only: rareprob_error_argument, rareprob_kriging_get_array, rareprob_kriging_get_int, &
                        rareprob_kriging_get_real, rareprob_kriging_get_text, rareprob_kriging_set_array, &
                        rareprob_kriging_set_int, rareprob_kriging_set_real, rareprob_kriging_set_text, &
                        rareprob_study_get_array, rareprob_study_get_int, rareprob_study_get_real, &
                        rareprob_study_get_text, rareprob_study_set_array, rareprob_study_set_int, &
                        rareprob_study_set_real, rareprob_study_set_text
  use rareprob_errors, only: failed, is_out_of_memory, message_length, rareprob_check, refuse, sizes_differ
  use rareprob_texts, only: c_text, fortran_text
  implicit none
  private
  public :: adopt, is_missing, differs_from

  type, abstract, public :: handle
    private
    type(c_ptr) :: address = c_null_ptr
    logical :: is_kriging = .false.
  contains
    procedure, non_overridable :: c_handle
  end type handle

  type, abstract, extends(handle), public :: named_values
  contains
    generic :: set => set_int32, set_int64, set_logical, set_real, set_text, set_array
    generic :: get => get_int32, get_int64, get_logical, get_real, get_text, get_array, get_matrix
    procedure, private :: set_int32, set_int64, set_logical, set_real, set_text, set_array
    procedure, private :: get_int32, get_int64, get_logical, get_real, get_text, get_array, get_matrix
  end type named_values

contains

  !> For the functions of rareprob.h. It is null before `create` and after `free`.
  pure type(c_ptr) function c_handle(self)
    class(handle), intent(in) :: self

    c_handle = self%address
  end function c_handle

  subroutine adopt(self, address, is_kriging)
    class(handle), intent(inout) :: self
    type(c_ptr), intent(in) :: address
    logical, intent(in), optional :: is_kriging

    self%address = address
    if (present(is_kriging)) self%is_kriging = is_kriging
  end subroutine adopt

  logical function is_missing(self, stat, errmsg)
    class(handle), intent(in) :: self
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (present(stat)) stat = 0
    is_missing = .not. c_associated(self%address)
    if (.not. is_missing) return
    call refuse(rareprob_error_argument, "rareprob: this problem, study or kriging was never created, or has "// &
                "been freed; call its `create` first", stat, errmsg)
  end function is_missing

  !> Whether an array's size is other than an integer result.
  logical function differs_from(self, result_name, caller, given_name, given, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: result_name, caller, given_name
    integer(int64), intent(in) :: given
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64) :: wanted

    differs_from = cannot_read(self, result_name, wanted, stat, errmsg)
    if (.not. differs_from) differs_from = sizes_differ(caller, given_name, given, result_name, wanted, stat, errmsg)
  end function differs_from

  subroutine set_int32(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call set_int64(self, name, int(value, int64), stat, errmsg)
  end subroutine set_int32

  subroutine set_logical(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name
    logical, intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    call set_int64(self, name, merge(1_int64, 0_int64, value), stat, errmsg)
  end subroutine set_logical

  subroutine set_int64(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (self%is_kriging) then
      call rareprob_check(rareprob_kriging_set_int(self%address, c_text(name), value), stat, errmsg)
    else
      call rareprob_check(rareprob_study_set_int(self%address, c_text(name), value), stat, errmsg)
    end if
  end subroutine set_int64

  subroutine set_real(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(in) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (self%is_kriging) then
      call rareprob_check(rareprob_kriging_set_real(self%address, c_text(name), value), stat, errmsg)
    else
      call rareprob_check(rareprob_study_set_real(self%address, c_text(name), value), stat, errmsg)
    end if
  end subroutine set_real

  subroutine set_text(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name, value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (self%is_kriging) then
      call rareprob_check(rareprob_kriging_set_text(self%address, c_text(name), c_text(value)), stat, errmsg)
    else
      call rareprob_check(rareprob_study_set_text(self%address, c_text(name), c_text(value)), stat, errmsg)
    end if
  end subroutine set_text

  subroutine set_array(self, name, value, stat, errmsg)
    class(named_values), intent(inout) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(in) :: value(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64) :: count

    if (is_missing(self, stat, errmsg)) return
    count = size(value, 1, int64)
    if (self%is_kriging) then
      call rareprob_check(rareprob_kriging_set_array(self%address, c_text(name), value, count), stat, errmsg)
    else
      call rareprob_check(rareprob_study_set_array(self%address, c_text(name), value, count), stat, errmsg)
    end if
  end subroutine set_array

  !> `value` is 0 if it cannot be read.
  logical function cannot_read(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) then
      cannot_read = .true.
    else if (self%is_kriging) then
      cannot_read = failed(rareprob_kriging_get_int(self%address, c_text(name), value), stat, errmsg)
    else
      cannot_read = failed(rareprob_study_get_int(self%address, c_text(name), value), stat, errmsg)
    end if
    if (cannot_read) value = 0
  end function cannot_read

  subroutine get_int64(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (cannot_read(self, name, value, stat, errmsg)) return
  end subroutine get_int64

  subroutine get_int32(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int32), intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(len=message_length) :: message
    integer(int64) :: wide

    call get_int64(self, name, wide, stat, errmsg)
    if (wide >= -huge(value) .and. wide <= huge(value)) then
      value = int(wide, int32)
    else
      value = 0
      write (message, "(*(g0))") "rareprob: ", name(:min(len_trim(name), 100)), " is ", wide, &
        ", which does not fit 32 bits; read it into an integer(int64)"
      call refuse(rareprob_error_argument, message, stat, errmsg)
    end if
  end subroutine get_int32

  subroutine get_logical(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    logical, intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    integer(int64) :: number

    call get_int64(self, name, number, stat, errmsg)
    value = number /= 0
  end subroutine get_logical

  subroutine get_real(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg

    if (is_missing(self, stat, errmsg)) return
    if (self%is_kriging) then
      call rareprob_check(rareprob_kriging_get_real(self%address, c_text(name), value), stat, errmsg)
    else
      call rareprob_check(rareprob_study_get_real(self%address, c_text(name), value), stat, errmsg)
    end if
  end subroutine get_real

  subroutine get_text(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    character(len=:), allocatable, intent(out) :: value
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    character(kind=c_char), allocatable :: buffer(:)
    character(kind=c_char) :: nothing(1)
    integer(int64) :: length, written
    integer :: allocation

    value = ""
    if (is_missing(self, stat, errmsg)) return
    if (failed(read_text(self, name, 0_int64, nothing, length), stat, errmsg)) return
    allocate (buffer(length + 1), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    if (failed(read_text(self, name, length + 1, buffer, written), stat, errmsg)) return
    value = fortran_text(buffer(:written))
  end subroutine get_text

  integer(c_int32_t) function read_text(self, name, capacity, buffer, length)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(in) :: capacity
    character(kind=c_char), intent(out) :: buffer(capacity)
    integer(int64), intent(out) :: length

    if (self%is_kriging) then
      read_text = rareprob_kriging_get_text(self%address, c_text(name), capacity, buffer, length)
    else
      read_text = rareprob_study_get_text(self%address, c_text(name), capacity, buffer, length)
    end if
  end function read_text

  subroutine get_array(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), allocatable, intent(out) :: value(:)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64) :: nothing(1)
    integer(int64) :: count
    integer :: allocation

    if (is_missing(self, stat, errmsg)) return
    if (failed(read_array(self, name, 0_int64, nothing, count), stat, errmsg)) return
    allocate (value(count), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    call rareprob_check(read_array(self, name, size(value, kind=int64), value, count), stat, errmsg)
  end subroutine get_array

  !> Each of C's rows becomes a column.
  subroutine get_matrix(self, name, value, stat, errmsg)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    real(real64), allocatable, intent(out) :: value(:, :)
    integer, intent(out), optional :: stat
    character(len=*), intent(inout), optional :: errmsg
    real(real64) :: nothing(1)
    integer(int64) :: count, row_size
    integer :: allocation

    if (is_missing(self, stat, errmsg)) return
    if (failed(read_array(self, name, 0_int64, nothing, count), stat, errmsg)) return
    if (cannot_read(self, trim(name)//"_row_size", row_size, stat, errmsg)) return
    allocate (value(row_size, count/max(row_size, 1_int64)), stat=allocation)
    if (is_out_of_memory(allocation, stat, errmsg)) return
    call rareprob_check(read_array(self, name, size(value, kind=int64), value, count), stat, errmsg)
  end subroutine get_matrix

  integer(c_int32_t) function read_array(self, name, capacity, values, count)
    class(named_values), intent(in) :: self
    character(len=*), intent(in) :: name
    integer(int64), intent(in) :: capacity
    real(real64), intent(out) :: values(capacity)
    integer(int64), intent(out) :: count

    if (self%is_kriging) then
      read_array = rareprob_kriging_get_array(self%address, c_text(name), capacity, values, count)
    else
      read_array = rareprob_study_get_array(self%address, c_text(name), capacity, values, count)
    end if
  end function read_array
end module rareprob_handles

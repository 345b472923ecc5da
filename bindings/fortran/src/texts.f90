! Texts on their way to and from C.
!
! No function of the binding has a result of deferred length: gfortran keeps that length in a static
! variable of the caller, which threads would share.
module rareprob_texts
  use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_null_char, c_ptr, c_size_t
  use rareprob_c, only: c_last_error => rareprob_last_error, c_version => rareprob_version
  implicit none
  private
  public :: c_text, fortran_text, last_error, library_version

  interface
    pure function strlen(text) bind(c)
      import :: c_ptr, c_size_t
      implicit none
      type(c_ptr), value :: text
      integer(c_size_t) :: strlen
    end function strlen
  end interface

contains

  pure function c_text(text)
    character(len=*), intent(in) :: text
    character(len=len_trim(text) + 1) :: c_text

    c_text = trim(text)//c_null_char
  end function c_text

  pure function fortran_text(letters) result(text)
    character(kind=c_char), intent(in) :: letters(:)
    character(len=size(letters)) :: text
    integer :: i

    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end function fortran_text

  !> "major.minor.patch" of the library in use.
  function library_version() result(text)
    character(len=strlen(c_version())) :: text

    call copy(c_version(), text)
  end function library_version

  function last_error() result(text)
    character(len=strlen(c_last_error())) :: text

    call copy(c_last_error(), text)
  end function last_error

  subroutine copy(source, text)
    type(c_ptr), intent(in) :: source
    character(len=*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)

    call c_f_pointer(source, letters, [len(text)])
    text = fortran_text(letters)
  end subroutine copy
end module rareprob_texts

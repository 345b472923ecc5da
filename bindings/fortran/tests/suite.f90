! The tests of the module. The argument is the version that is installed.
program suite
  use checks, only: finish
  use kriging_tests, only: test_krigings
  use problem_tests, only: test_problems
  use study_tests, only: test_studies
  implicit none

  call test_studies()
  call test_problems()
  call test_krigings()
  call finish()
end program suite

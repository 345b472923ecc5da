! Makes a problem, with no `stat`.
program host
  use rareprob, only: rareprob_problem
  implicit none
  type(rareprob_problem) :: problem

  call problem%create()
  call problem%free()
end program host

C     How likely is a fire to heat the face of a concrete wall by more
C     than 600 K? The solver, SETUP and MARCH, talks through COMMON
C     blocks and knows nothing of rareprob. MODEL joins the two.
C
C     gfortran wall77.f $(pkg-config --cflags --libs rareprob-fortran)
C
C     The heat never reaches the back of the wall, so the rise is
C     2 FLUX SQRT(TIME / (PI COND CAP)), and the answer is 2.596E-4.
      PROGRAM WALL
      IMPLICIT NONE
      INTEGER*8 FIRE, STUDY
      INTEGER ISTAT, LENGTH
      DOUBLE PRECISION PROB, LOWER, UPPER
      CHARACTER*4000 REPORT
      EXTERNAL MODEL
C
      CALL RAREPROB_PROBLEM_CREATE(FIRE, ISTAT)
      CALL CHECK(ISTAT)
      CALL INPUT(FIRE, 'conductivity', 1.4D0, 0.14D0)
      CALL INPUT(FIRE, 'capacity', 2D6, 1D5)
      CALL INPUT(FIRE, 'flux', 2D4, 3D3)
      CALL INPUT(FIRE, 'time', 600D0, 90D0)
      CALL RAREPROB_PROBLEM_SET_EVENT(FIRE, '>', 600D0, ISTAT)
      CALL CHECK(ISTAT)
C
      CALL RAREPROB_STUDY_CREATE(FIRE, 'auto', STUDY, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_PROBLEM_FREE(FIRE)
      CALL RAREPROB_STUDY_SET_INT(STUDY, 'max_calls', 200, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_RUN(STUDY, MODEL, ISTAT)
      CALL CHECK(ISTAT)
C
      CALL RAREPROB_STUDY_GET_TEXT(STUDY, 'report', REPORT, LENGTH,
     &   ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'probability', PROB, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'lower', LOWER, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'upper', UPPER, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_FREE(STUDY)
      WRITE (*, '(A)') REPORT(1:LENGTH),
     &   'The probability and its 95% interval:'
      WRITE (*, '(1P, 3E12.4)') PROB, LOWER, UPPER
      END
C
      SUBROUTINE INPUT(FIRE, NAME, MEAN, SD)
      IMPLICIT NONE
      INTEGER*8 FIRE
      CHARACTER*(*) NAME
      DOUBLE PRECISION MEAN, SD, PAR(2)
      INTEGER ISTAT
      PAR(1) = MEAN
      PAR(2) = SD
      CALL RAREPROB_PROBLEM_ADD_INPUT(FIRE, NAME, 'lognormal(mean,sd)',
     &   PAR, 2, ISTAT)
      CALL CHECK(ISTAT)
      END
C
      SUBROUTINE CHECK(ISTAT)
      IMPLICIT NONE
      INCLUDE 'rareprob.inc'
      INTEGER ISTAT
      CHARACTER*400 TEXT
      IF (ISTAT .EQ. RAREPROB_OK) RETURN
      CALL RAREPROB_LAST_ERROR(TEXT)
      WRITE (*, '(A)') TEXT
      STOP 1
      END
C
C     The COMMON blocks hold one case at a time, so the option
C     model_threads must stay at 1.
      SUBROUTINE MODEL(N, NSIZE, X, Y, ICODE)
      IMPLICIT NONE
      INTEGER N, NSIZE, ICODE, I, NODES
      PARAMETER (NODES = 121)
      DOUBLE PRECISION X(NSIZE, N), Y(N)
      DOUBLE PRECISION COND, CAP, FLUX, TIME, T
      COMMON /MATER/ COND, CAP
      COMMON /LOAD/ FLUX, TIME
      COMMON /FIELD/ T(NODES)
      DO 10 I = 1, N
         COND = X(1, I)
         CAP = X(2, I)
         FLUX = X(3, I)
         TIME = X(4, I)
         CALL SETUP
         CALL MARCH
         Y(I) = T(1)
   10 CONTINUE
      ICODE = 0
      END
C
C     Finite volumes across 12 cm, and implicit Euler steps. A step
C     solves, with half volumes at the two ends,
C         -R T(I-1) + (1 + 2 R) T(I) - R T(I+1) = the old T(I).
C     SETUP factors that matrix, whose pivots are PIVOT.
      SUBROUTINE SETUP
      IMPLICIT NONE
      INTEGER NODES, NSTEPS, I
      PARAMETER (NODES = 121)
      DOUBLE PRECISION COND, CAP, FLUX, TIME, R, SOURCE, PIVOT, DX, DT
      COMMON /MATER/ COND, CAP
      COMMON /LOAD/ FLUX, TIME
      COMMON /SCHEME/ R, SOURCE, PIVOT(NODES), NSTEPS
      NSTEPS = 500
      DX = 0.12D0 / (NODES - 1)
      DT = TIME / NSTEPS
      R = COND * DT / (CAP * DX * DX)
      SOURCE = FLUX * DT / (CAP * DX)
      PIVOT(1) = 0.5D0 + R
      DO 10 I = 2, NODES
         PIVOT(I) = 1 + 2 * R - R * R / PIVOT(I - 1)
   10 CONTINUE
      PIVOT(NODES) = PIVOT(NODES) - (0.5D0 + R)
      END
C
C     Leaves in T the rise of the temperature at the end of the fire.
      SUBROUTINE MARCH
      IMPLICIT NONE
      INTEGER NODES, NSTEPS, I, K
      PARAMETER (NODES = 121)
      DOUBLE PRECISION R, SOURCE, PIVOT, T
      COMMON /SCHEME/ R, SOURCE, PIVOT(NODES), NSTEPS
      COMMON /FIELD/ T(NODES)
      DO 10 I = 1, NODES
         T(I) = 0
   10 CONTINUE
      DO 40 K = 1, NSTEPS
         T(1) = 0.5D0 * T(1) + SOURCE
         T(NODES) = 0.5D0 * T(NODES)
         DO 20 I = 2, NODES
            T(I) = T(I) + R * T(I - 1) / PIVOT(I - 1)
   20    CONTINUE
         T(NODES) = T(NODES) / PIVOT(NODES)
         DO 30 I = NODES - 1, 1, -1
            T(I) = (T(I) + R * T(I + 1)) / PIVOT(I)
   30    CONTINUE
   40 CONTINUE
      END

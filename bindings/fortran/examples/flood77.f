C     How likely is a river to top its dyke in a given year? The answer
C     is 7.41E-4. The model is the flood case of OpenTURNS' use cases,
C     with a low dyke.
C
C     gfortran flood77.f $(pkg-config --cflags --libs rareprob-fortran)
      PROGRAM FLOOD
      IMPLICIT NONE
      INTEGER*8 RIVER, STUDY
      INTEGER ISTAT, I
      DOUBLE PRECISION PROB, LOWER, UPPER
      EXTERNAL FREEBD
      CHARACTER*14 NAME(8)
      CHARACTER*28 LAW(8)
      INTEGER NPAR(8)
      DOUBLE PRECISION PAR(3, 8)
      DATA NAME /'flow', 'strickler', 'bed_downstream', 'bed_upstream',
     &   'width', 'length', 'bank_level', 'dyke_height'/
      DATA LAW /'gumbel(location,scale,lower)', 'normal(mean,sd,lower)',
     &   2*'uniform(lower,upper)', 3*'triangular(lower,mode,upper)',
     &   'uniform(lower,upper)'/
      DATA NPAR /3, 3, 2, 2, 3, 3, 3, 2/
      DATA PAR /1013D0, 558D0, 0D0,   30D0, 7.5D0, 0D0,
     &          49D0, 51D0, 0D0,      54D0, 56D0, 0D0,
     &          295D0, 300D0, 305D0,  4990D0, 5000D0, 5010D0,
     &          55D0, 55.5D0, 56D0,   2D0, 4D0, 0D0/
C
      CALL RAREPROB_PROBLEM_CREATE(RIVER, ISTAT)
      CALL CHECK(ISTAT)
      DO 10 I = 1, 8
         CALL RAREPROB_PROBLEM_ADD_INPUT(RIVER, NAME(I), LAW(I),
     &      PAR(1, I), NPAR(I), ISTAT)
         CALL CHECK(ISTAT)
   10 CONTINUE
      CALL RAREPROB_PROBLEM_SET_EVENT(RIVER, '<=', 0D0, ISTAT)
      CALL CHECK(ISTAT)
C
      CALL RAREPROB_STUDY_CREATE(RIVER, 'auto', STUDY, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_PROBLEM_FREE(RIVER)
      CALL RAREPROB_STUDY_SET_INT(STUDY, 'max_calls', 200, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_SET_INT(STUDY, 'seed', 1, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_RUN(STUDY, FREEBD, ISTAT)
      CALL CHECK(ISTAT)
C
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'probability', PROB, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'lower', LOWER, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_GET_REAL(STUDY, 'upper', UPPER, ISTAT)
      CALL CHECK(ISTAT)
      CALL RAREPROB_STUDY_FREE(STUDY)
      WRITE (*, '(A)') 'The probability and its 95% interval:'
      WRITE (*, '(1P, 3E24.16)') PROB, LOWER, UPPER
      END
C
C     The height of the dyke's crest above the water, in m, at N points.
      SUBROUTINE FREEBD(N, NSIZE, X, Y, ICODE)
      IMPLICIT NONE
      INTEGER N, NSIZE, ICODE, I
      DOUBLE PRECISION X(NSIZE, N), Y(N), SLOPE, DEPTH
      DO 10 I = 1, N
         SLOPE = (X(4, I) - X(3, I)) / X(6, I)
         DEPTH = (X(1, I) / (X(2, I) * X(5, I) * SQRT(SLOPE))) ** 0.6D0
         Y(I) = X(7, I) + X(8, I) - (X(3, I) + DEPTH)
   10 CONTINUE
      ICODE = 0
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

C     Calls each entry point for Fortran 77, and checks what it gives.
      PROGRAM SUITE
      CALL TEXTS
      CALL INPUTS
      CALL DRIVE
      CALL NAMED
      CALL HOSTLW
      CALL KINDS
      CALL KRIGE
      WRITE (*, '(A)') 'Fortran 77: all checks passed'
      END
C
      SUBROUTINE EXPECT(HOLDS, WHAT)
      LOGICAL HOLDS
      CHARACTER*(*) WHAT
      IF (HOLDS) RETURN
      WRITE (*, '(2A)') 'FAILED: ', WHAT
      STOP 1
      END
C
      SUBROUTINE OK(IS)
      INTEGER IS
      CHARACTER*400 TEXT
      CALL RAREPROB_LAST_ERROR(TEXT)
      CALL EXPECT(IS .EQ. 0, TEXT)
      END
C
      SUBROUTINE REFUSD(IS, WANTED, WORDS)
      INTEGER IS, WANTED
      CHARACTER*(*) WORDS
      CHARACTER*400 TEXT
      CALL RAREPROB_LAST_ERROR(TEXT)
      CALL EXPECT(IS .EQ. WANTED .AND. INDEX(TEXT, WORDS) .GT. 0, WORDS)
      END
C
C     A problem of N standard normal inputs, with the event G > T.
      SUBROUTINE NORMAL(P, N, T)
      INTEGER*8 P
      INTEGER N, I, IS
      DOUBLE PRECISION T, PAR(2)
      DATA PAR /0D0, 1D0/
      CALL RAREPROB_PROBLEM_CREATE(P, IS)
      CALL OK(IS)
      DO 10 I = 1, N
         CALL RAREPROB_PROBLEM_ADD_INPUT(P, CHAR(96 + I),
     &   'normal(mean,sd)  ', PAR, 2, IS)
         CALL OK(IS)
   10 CONTINUE
      CALL RAREPROB_PROBLEM_SET_EVENT(P, '>', T, IS)
      CALL OK(IS)
      END
C
C     Frees the problem.
      SUBROUTINE START(P, METHOD, NCALLS, S)
      INTEGER*8 P, S
      CHARACTER*(*) METHOD
      INTEGER NCALLS, IS
      CALL RAREPROB_STUDY_CREATE(P, METHOD, S, IS)
      CALL OK(IS)
      CALL RAREPROB_PROBLEM_FREE(P)
      CALL EXPECT(P .EQ. 0, 'a freed handle is 0')
      CALL RAREPROB_STUDY_SET_INT(S, 'max_calls', NCALLS, IS)
      CALL OK(IS)
      END
C
C     Runs the study to its end, reads a result and frees the study.
      DOUBLE PRECISION FUNCTION ENDED(S, MODEL, NAME)
      INTEGER*8 S
      EXTERNAL MODEL
      CHARACTER*(*) NAME
      INTEGER IS
      CALL RAREPROB_STUDY_RUN(S, MODEL, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_GET_REAL(S, NAME, ENDED, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_FREE(S)
      END
C
C     The studies are sized so that 20% is four standard errors or more.
      SUBROUTINE GIVES(S, MODEL, EXACT, WHAT)
      INTEGER*8 S
      EXTERNAL MODEL
      DOUBLE PRECISION EXACT, ENDED, FOUND
      CHARACTER*(*) WHAT
      FOUND = ENDED(S, MODEL, 'probability')
      CALL EXPECT(ABS(FOUND / EXACT - 1) .LT. 0.2D0, WHAT)
      END
C
      SUBROUTINE TEXTS
      INCLUDE 'rareprob.inc'
      CHARACTER TEXT*2000, SHORT*3, LONG*5000, WANTED*20
      INTEGER L, IS, I
      CALL GETARG(1, WANTED)
      CALL RAREPROB_VERSION(TEXT)
      CALL EXPECT(TEXT .EQ. WANTED, 'the version')
      CALL RAREPROB_LIST('options', 'subset', TEXT, L, IS)
      CALL OK(IS)
      CALL EXPECT(INDEX(TEXT(1:L), 'kept_share') .GT. 0, 'a list')
      CALL RAREPROB_DESCRIBE('options', ' ', 'confidence', 'type', TEXT,
     &   L, IS)
      CALL OK(IS)
      CALL EXPECT(TEXT .EQ. 'real' .AND. L .EQ. 4, 'a padded text')
      CALL RAREPROB_DESCRIBE('options', ' ', 'confidence', 'type',
     &   TEXT(1:4), L, IS)
      CALL OK(IS)
      CALL RAREPROB_DESCRIBE('options', ' ', 'confidence', 'type',
     &   SHORT, L, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_BUFFER, 'at least 4')
      CALL EXPECT(SHORT .EQ. 'rea' .AND. L .EQ. 4, 'a cut text')
      CALL RAREPROB_LIST('metods', ' ', TEXT, L, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_NAME, 'methods')
      CALL EXPECT(TEXT .EQ. ' ' .AND. L .EQ. 0, 'no text')
      LONG = 'methods'
      CALL RAREPROB_LIST(LONG, ' ', TEXT, L, IS)
      CALL OK(IS)
      DO 10 I = 1, LEN(LONG)
         LONG(I:I) = 'x'
   10 CONTINUE
      CALL RAREPROB_LIST(LONG, ' ', TEXT, L, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_LIMIT, '4096')
      END
C
      SUBROUTINE INPUTS
      INTEGER*8 P, S
      INTEGER IS
      DOUBLE PRECISION MEAN, SD, X(1), PROB(1), R(4), ENDED
      EXTERNAL FLAT, TOTAL
      DATA R /1D0, 0.8D0, 0.8D0, 1D0/
      CALL NORMAL(P, 0, 0D0)
      CALL RAREPROB_PROBLEM_ADD_CUSTOM_INPUT(P, 'u', FLAT, IS)
      CALL OK(IS)
      CALL RAREPROB_PROBLEM_INPUT_MOMENTS(P, 'u', MEAN, SD, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(MEAN - 3) + ABS(3 * SD**2 - 1) .LT. 1D-3,
     &   'moments')
      X(1) = 2.5D0
      CALL RAREPROB_PROBLEM_INPUT_CDF(P, 'u', '>', 1, X, PROB, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(PROB(1) - 0.75D0) .LT. 1D-4, 'a cdf')
      CALL RAREPROB_PROBLEM_INPUT_QUANTILE(P, 'u', '<', 1, PROB, X, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(X(1) - 3.5D0) .LT. 1D-3, 'a quantile')
      CALL RAREPROB_PROBLEM_SET_QUANTILE(P, '>', 0.1D0, IS)
      CALL OK(IS)
      CALL START(P, 'monte_carlo', 10000, S)
      CALL EXPECT(ABS(ENDED(S, TOTAL, 'quantile') - 3.8D0) .LT. 0.025D0,
     &   'the goal of a quantile')
C
      CALL NORMAL(P, 2, 3D0)
      CALL RAREPROB_PROBLEM_SET_CORRELATION(P, R, 2, IS)
      CALL OK(IS)
      CALL START(P, 'monte_carlo', 10000, S)
      CALL GIVES(S, TOTAL, 0.0569D0, 'a correlation')
      CALL NORMAL(P, 2, 3D0)
      CALL RAREPROB_PROBLEM_SET_SPEARMAN(P, R, 2, IS)
      CALL OK(IS)
      CALL START(P, 'monte_carlo', 10000, S)
      CALL GIVES(S, TOTAL, 0.0576D0, 'a rank correlation')
      END
C
C     A loop, a save, a stop and a load change no bit.
      SUBROUTINE DRIVE
      INCLUDE 'rareprob.inc'
      INTEGER*8 P, S, IDS(5), FIRST, STATE
      INTEGER IS, N
      DOUBLE PRECISION X(2, 5), Y(5), WHOLE, ENDED
      COMMON /RANDOM/ STATE
      EXTERNAL TOTAL, HALT, LEHMER
      CALL NORMAL(P, 2, 3D0)
      CALL START(P, 'subset', 3000, S)
      STATE = 1
      CALL RAREPROB_STUDY_SET_RNG(S, LEHMER, IS)
      CALL OK(IS)
      WHOLE = ENDED(S, TOTAL, 'probability')
      CALL EXPECT(STATE .NE. 1, 'the generator is used')
C
      CALL NORMAL(P, 2, 3D0)
      CALL START(P, 'subset', 3000, S)
      STATE = 1
      CALL RAREPROB_STUDY_SET_RNG(S, LEHMER, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_ASK(S, 5, X, IDS, N, IS)
      CALL OK(IS)
      FIRST = IDS(1)
      CALL RAREPROB_STUDY_RELEASE(S, N, IDS, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_ASK(S, 5, X, IDS, N, IS)
      CALL OK(IS)
      CALL EXPECT(N .EQ. 5 .AND. IDS(1) .EQ. FIRST, 'release')
      CALL TOTAL(N, 2, X, Y, IS)
      CALL RAREPROB_STUDY_TELL(S, N, IDS, Y, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_SAVE(S, 'f77.study   ', IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_FREE(S)
      CALL RAREPROB_STUDY_FREE(S)
      CALL RAREPROB_STUDY_RUN(S, TOTAL, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_ARGUMENT, 'study is NULL')
      CALL RAREPROB_STUDY_LOAD('f77.study', S, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_SET_RNG(S, LEHMER, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_SET_PROGRESS(S, HALT, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_RUN(S, TOTAL, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_CALLBACK, 'returned 6')
      CALL RAREPROB_STUDY_SET_PROGRESS(S, RAREPROB_NULL, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(ENDED(S, TOTAL, 'probability') - WHOLE) .LE. 0,
     &   'the same bits')
      END
C
      SUBROUTINE NAMED
      INCLUDE 'rareprob.inc'
      INTEGER*8 P, S
      INTEGER IS, N
      DOUBLE PRECISION X(4), BACK(4)
      CHARACTER*10 TEXT
      DATA X /1D0, 2D0, 3D0, 4D0/
      CALL NORMAL(P, 2, 3D0)
      CALL START(P, 'lipschitz', 100, S)
      CALL RAREPROB_STUDY_SET_REAL(S, 'max_calls', 1D12, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_GET_INT(S, 'max_calls', N, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_LIMIT, 'is 1000000000000')
      CALL RAREPROB_STUDY_SET_TEXT(S, 'on_failed_call', 'safe ', IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_GET_TEXT(S, 'on_failed_call', TEXT, N, IS)
      CALL OK(IS)
      CALL EXPECT(TEXT .EQ. 'safe' .AND. N .EQ. 4, 'a text option')
      CALL RAREPROB_STUDY_SET_ARRAY(S, 'lipschitz_constant', X(3), 2,
     &   IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_GET_ARRAY(S, 'lipschitz_constant', 4, BACK, N,
     &   IS)
      CALL OK(IS)
      CALL EXPECT(N .EQ. 2 .AND. NINT(BACK(2)) .EQ. 4, 'an array')
      CALL RAREPROB_STUDY_ADD_EVALUATIONS(S, 2, X, X, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_GET_ARRAY(S, 'points', 3, BACK, N, IS)
      CALL REFUSD(IS, RAREPROB_ERROR_BUFFER, 'capacity is 3')
      CALL EXPECT(N .EQ. 4, 'the size that is needed')
      CALL RAREPROB_STUDY_FREE(S)
      END
C
C     The weight EXP(X) moves the mean of a standard normal input to 1.
      SUBROUTINE HOSTLW
      INTEGER*8 P, S
      INTEGER IS
      EXTERNAL TOTAL, TORUS
      CALL NORMAL(P, 1, 2.5D0)
      CALL RAREPROB_PROBLEM_SET_LOG_WEIGHT(P, TOTAL, IS)
      CALL OK(IS)
      CALL START(P, 'subset', 15000, S)
      CALL RAREPROB_STUDY_SAVE(S, 'f77.study', IS)
      CALL OK(IS)
      CALL GIVES(S, TOTAL, 0.0668D0, 'a log-weight')
      CALL RAREPROB_STUDY_LOAD('f77.study', S, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_SET_LOG_WEIGHT(S, TOTAL, IS)
      CALL OK(IS)
      CALL GIVES(S, TOTAL, 0.0668D0, 'a log-weight, given again')
C
      CALL NORMAL(P, 0, 1.8D0)
      CALL RAREPROB_PROBLEM_SET_SAMPLER(P, 2, TORUS, IS)
      CALL OK(IS)
      CALL START(P, 'subset', 30000, S)
      CALL RAREPROB_STUDY_SAVE(S, 'f77.study', IS)
      CALL OK(IS)
      CALL GIVES(S, TOTAL, 0.02D0, 'a sampler')
      CALL RAREPROB_STUDY_LOAD('f77.study', S, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_SET_SAMPLER(S, TORUS, IS)
      CALL OK(IS)
      CALL GIVES(S, TOTAL, 0.02D0, 'a sampler, given again')
      END
C
C     A symmetric walk stays below its start for 4 steps with the
C     probability 70/256. The finest of three levels is level 2.
      SUBROUTINE KINDS
      INTEGER*8 P, S
      INTEGER IS
      DOUBLE PRECISION COSTS(3), ENDED
      EXTERNAL TOTAL, WALK
      DATA COSTS /1D0, 10D0, 100D0/
      CALL NORMAL(P, 1, 1D0)
      CALL RAREPROB_PROBLEM_SET_CHAIN(P, 4, COSTS, 1, IS)
      CALL OK(IS)
      CALL RAREPROB_PROBLEM_SET_CHAIN_WATCH(P, 'any_step', IS)
      CALL OK(IS)
      CALL START(P, 'monte_carlo', 10000, S)
      CALL GIVES(S, WALK, 1 - 70D0 / 256, 'a chain')
      CALL NORMAL(P, 1, 0D0)
      CALL RAREPROB_PROBLEM_SET_LEVELS(P, COSTS, 3, IS)
      CALL OK(IS)
      CALL RAREPROB_PROBLEM_SET_EXPECTATION(P, IS)
      CALL OK(IS)
      CALL START(P, 'multilevel', 10000, S)
      CALL EXPECT(ABS(ENDED(S, TOTAL, 'mean') - 2) .LT. 0.05D0,
     &   'levels')
      END
C
      SUBROUTINE KRIGE
      INTEGER*8 P, S, K, STATE
      INTEGER IS, N
      DOUBLE PRECISION X(2, 20), Y(20), LOWER(2), UPPER(2), FAR(2, 2)
      DOUBLE PRECISION MEAN(2), VAR(2), COV(2), PATHS(2, 3), NUGGET
      CHARACTER*10 TEXT
      COMMON /RANDOM/ STATE
      EXTERNAL TOTAL, LEHMER
      DATA LOWER /0D0, 0D0/, UPPER /1D0, 2D0/
      DATA FAR /0.5D0, 0.25D0, 3D0, 3D0/
      CALL RAREPROB_KRIGING_CREATE(2, K, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_SET_INT(K, 'threads', 1, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_SET_REAL(K, 'nugget', 1D-9, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_SET_TEXT(K, 'kernel', 'matern52', IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_SET_ARRAY(K, 'ranges', UPPER, 2, IS)
      CALL OK(IS)
      STATE = 1
      CALL RAREPROB_KRIGING_SET_RNG(K, LEHMER, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_LATIN_HYPERCUBE(K, 20, LOWER, UPPER, X, IS)
      CALL OK(IS)
      CALL EXPECT(STATE .NE. 1, 'the generator of a kriging')
      CALL TOTAL(20, 2, X, Y, IS)
      CALL RAREPROB_KRIGING_FIT(K, 15, X, Y, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_ADD(K, 5, X(1, 16), Y(16), IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_GET_INT(K, 'size', N, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_GET_REAL(K, 'nugget', NUGGET, IS)
      CALL OK(IS)
      CALL EXPECT(N .EQ. 20 .AND. NINT(1D9 * NUGGET) .EQ. 1, 'numbers')
      CALL RAREPROB_KRIGING_GET_TEXT(K, 'kernel', TEXT, N, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_GET_ARRAY(K, 'ranges', 2, COV, N, IS)
      CALL OK(IS)
      CALL EXPECT(TEXT .EQ. 'matern52' .AND. NINT(COV(2)) .EQ. 2,
     &   'a kernel and its ranges')
      CALL RAREPROB_KRIGING_PREDICT(K, 2, FAR, MEAN, VAR, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(MEAN(1) - 0.75D0) .LT. 0.05D0, 'a prediction')
      CALL RAREPROB_KRIGING_COVARIANCE(K, 1, FAR(1, 2), 2, FAR, COV, IS)
      CALL OK(IS)
      CALL EXPECT(ABS(COV(2) / VAR(2) - 1) .LT. 1D-6, 'a covariance')
      CALL RAREPROB_KRIGING_SIMULATE(K, 2, FAR, 3, PATHS, IS)
      CALL OK(IS)
      CALL EXPECT((PATHS(1, 3) - MEAN(1))**2 .LT. 25 * VAR(1), 'a path')
      CALL RAREPROB_KRIGING_FREE(K)
C
      CALL NORMAL(P, 2, 1D0)
      CALL START(P, 'monte_carlo', 30, S)
      CALL RAREPROB_STUDY_RUN(S, TOTAL, IS)
      CALL OK(IS)
      CALL RAREPROB_KRIGING_FROM_STUDY(S, K, IS)
      CALL OK(IS)
      CALL RAREPROB_STUDY_FREE(S)
      CALL RAREPROB_KRIGING_GET_INT(K, 'size', N, IS)
      CALL OK(IS)
      CALL EXPECT(N .EQ. 30, 'the kriging of a study')
      CALL RAREPROB_KRIGING_FREE(K)
      END
C
      SUBROUTINE TOTAL(N, NSIZE, X, Y, ICODE)
      INTEGER N, NSIZE, ICODE, I, J
      DOUBLE PRECISION X(NSIZE, N), Y(N)
      DO 20 I = 1, N
         Y(I) = 0
         DO 10 J = 1, NSIZE
            Y(I) = Y(I) + X(J, I)
   10    CONTINUE
   20 CONTINUE
      ICODE = 0
      END
C
      SUBROUTINE WALK(N, NSIZE, X, Y, ICODE)
      INTEGER N, NSIZE, ICODE, I
      DOUBLE PRECISION X(NSIZE, N), Y(2, N)
      DO 10 I = 1, N
         Y(1, I) = X(3, I) + X(1, I)
         Y(2, I) = Y(1, I)
   10 CONTINUE
      ICODE = 0
      END
C
C     The uniform law from 2 to 4.
      SUBROUTINE FLAT(N, BELOW, ABOVE, X, ICODE)
      INTEGER N, ICODE, I
      DOUBLE PRECISION BELOW(N), ABOVE(N), X(N)
      DO 10 I = 1, N
         X(I) = 3 + (BELOW(I) - ABOVE(I))
   10 CONTINUE
      ICODE = 0
      END
C
      SUBROUTINE LEHMER(N, U, ICODE)
      INTEGER N, ICODE, I
      DOUBLE PRECISION U(N)
      INTEGER*8 STATE, PRIME
      PARAMETER (PRIME = 2147483647)
      COMMON /RANDOM/ STATE
      DO 10 I = 1, N
         STATE = MOD(48271 * STATE, PRIME)
         U(I) = DBLE(STATE) / PRIME
   10 CONTINUE
      ICODE = 0
      END
C
C     Uniform points of the unit cube, and symmetric steps around it.
      SUBROUTINE TORUS(N, NSIZE, ISEED, STEP, X, ICODE)
      INTEGER N, NSIZE, ISEED, ICODE, I
      DOUBLE PRECISION STEP, X(NSIZE * N), U(1)
      INTEGER*8 STATE
      COMMON /RANDOM/ STATE
      STATE = ISEED
      DO 10 I = 1, NSIZE * N
         CALL LEHMER(1, U, ICODE)
         IF (STEP .GT. 0) THEN
            X(I) = MOD(X(I) + STEP * (U(1) - 0.5D0) + 1, 1D0)
         ELSE
            X(I) = U(1)
         END IF
   10 CONTINUE
      END
C
C     Stops the run, with the number of calls as its code.
      SUBROUTINE HALT(S, ICODE)
      INTEGER*8 S
      INTEGER ICODE, IS
      CALL RAREPROB_STUDY_GET_INT(S, 'calls', ICODE, IS)
      CALL OK(IS)
      END

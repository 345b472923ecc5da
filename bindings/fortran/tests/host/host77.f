C     Makes a problem, or says why it cannot.
      PROGRAM HOST
      INCLUDE 'rareprob.inc'
      INTEGER*8 P
      INTEGER ISTAT
      CHARACTER*400 TEXT
      CALL RAREPROB_PROBLEM_CREATE(P, ISTAT)
      IF (ISTAT .NE. RAREPROB_OK) THEN
         CALL RAREPROB_LAST_ERROR(TEXT)
         WRITE (*, '(A)') TEXT
         STOP 1
      END IF
      CALL RAREPROB_PROBLEM_FREE(P)
      END

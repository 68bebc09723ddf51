C     The Fortran 77 entry points give the reference fields.
      PROGRAM SAME
      INCLUDE 'nlpml.inc'
      EXTERNAL SHEAR
      INTEGER*8 P
      INTEGER N(2), BOX(2), OFF(2), I, J, K, IERR
      DOUBLE PRECISION LOWER(2), DELTA(1), PEAK, A, B, C, D
      DOUBLE COMPLEX F(21,16), U(21,16), V(21,16)
      CHARACTER*80 TEXT
      DATA N /21, 16/, LOWER /0.3D0, -1D0/, DELTA /0.04D0/, PEAK /8D5/
      DO 20 J = 1, 16
         DO 10 I = 1, 21
            F(I,J) = (1D0, 0.5D0)*EXP(-((I-13)**2 + (J-8)**2)/5D0)
   10    CONTINUE
   20 CONTINUE
      CALL NLPML_CREATE(2, P, IERR)
      CALL NLPML_SET_GRID(P, LOWER, N, 0.1D0, IERR)
      CALL NLPML_SET_WAVENUMBER(P, 3D0, 0D0, IERR)
      CALL NLPML_SET_STRETCHING(P, NLPML_STRETCHING_CARTESIAN, 0.8D0,
     &   25D0, 15D0, 2D0, IERR)
      CALL NLPML_SET_KERNEL(P, NLPML_KERNEL_GAUSSIAN, DELTA, 1, IERR)
      CALL NLPML_SOLVE(P, F, U, 21*16, 1, IERR)
      IF (IERR .NE. NLPML_OK) STOP 1
      CALL NLPML_SET_KERNEL_CALLBACK(P, SHEAR, PEAK, 0.19D0, 0D0, 0D0,
     &   0, IERR)
      CALL NLPML_SOLVE(P, F, V, 21*16, 1, IERR)
      OPEN (10, FILE='reference.txt', STATUS='OLD')
      DO 30 K = 1, 21*16
         READ (10, *) I, J, A, B, C, D
         A = ABS(U(I,J) - DCMPLX(A, B)) + ABS(V(I,J) - DCMPLX(C, D))
         IF (.NOT. A .LT. 1D-9) STOP 2
   30 CONTINUE
      TEXT = 'unknowns'
      CALL NLPML_GET_INFO(P, TEXT, A, IERR)
      CALL NLPML_GET_LAYOUT(P, LOWER, BOX, OFF, IERR)
      IF (NINT(A) .NE. BOX(1)*BOX(2) .OR. OFF(2) .NE. 7) STOP 3
      CALL NLPML_SET_OPTION(P, 'colour', 1D0, IERR)
      IF (IERR .NE. NLPML_ERROR_ARGUMENT) STOP 4
      CALL NLPML_MESSAGE(P, TEXT, IERR)
      IF (INDEX(TEXT, 'colour') .EQ. 0 .OR. TEXT(80:) .NE. ' ') STOP 5
      CALL NLPML_DESTROY(P, IERR)
      IF (P .NE. 0) STOP 6
      END

      SUBROUTINE SHEAR(N, X, Y, R, GAMMA, PEAK, IERR)
      INTEGER N, IERR, I
      DOUBLE COMPLEX X(2,N), Y(2,N), R(N), GAMMA(N), DX, DY
      DOUBLE PRECISION PEAK
      DO 10 I = 1, N
         DX = X(1,I) - Y(1,I)
         DY = X(2,I) - Y(2,I)
         GAMMA(I) = PEAK*EXP(-625*(R(I)**2 + 0.4D0*DX*DY + 0.7D0*DY**2))
   10 CONTINUE
      IERR = 0
      END

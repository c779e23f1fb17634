C     Calls every X04 routine, and a few of E04, as externals.
C     classic.py is its port.
      PROGRAM CLASSC
      INTEGER I, J, IFAIL, NADV, NERR, K(3,3), IDLC, IUSER(1)
      INTEGER*8 HANDLE, CPUSER
      DOUBLE PRECISION A(4,3), X(1), RINFO(100), STATS(100), RUSER(1)
      COMPLEX*16 Z(4,3)
      CHARACTER*5 ROWS(3), REC*12
      CHARACTER*9 COLS(3)
      EXTERNAL X04AAF, X04ABF, X04CAF, E04MTU
      DATA ROWS /'one', 'two', 'three'/, COLS /'left', 'mid', 'right'/
      DO 20 J = 1, 3
         DO 10 I = 1, 4
            A(I,J) = I + 0.25D0*J
            Z(I,J) = DCMPLX(A(I,J), -J)
            IF (I .LE. 3) K(I,J) = 10*I - J
   10    CONTINUE
   20 CONTINUE
      CALL X04ABF(0, NADV)
      CALL X04AAF(1, 6)
      CALL X04AAF(0, NERR)
      WRITE (6,'(2I2)') NADV, NERR
      IFAIL = 0
      CALL X04ACF(9, 'notes.txt   ', 1, IFAIL)
      CALL X04BAF(9, 'a long first record   ')
      WRITE (9,'(A)') 'second'
      CALL X04CAF('G', ' ', 2, 2, A(2,2), 4, 'A corner', IFAIL)
      CALL X04ADF(9, IFAIL)
      OPEN (9, FILE='notes.txt')
      DO 30 I = 1, 3
         IFAIL = -1
         CALL X04BBF(9, REC, IFAIL)
         WRITE (6,'(A,I2)') REC, IFAIL
   30 CONTINUE
      CLOSE (9, STATUS='DELETE')
      IFAIL = 0
      CALL X04CBF('L', 'U', 3, 3, A, 4, 'F6.2', 'Lower', 'C', ROWS,
     +            'C', COLS, 40, 2, IFAIL)
      CALL X04CCF('U', 'N', 3, A, '', IFAIL)
      CALL X04CDF('L', 'B', 3, A, ' ', 'Packed', 'c', ROWS, 'N', COLS,
     +            80, 0, IFAIL)
      WRITE (6,'(A)') 'between'
      CALL X04CEF(3, 3, 1, 1, A, 4, 'Band', IFAIL)
      CALL X04CFF(3, 3, 1, 0, A, 4, '1PE10.2', 'Band', 'I', ROWS, 'C',
     +            COLS, 80, 0, IFAIL)
      CALL X04DAF('G', ' ', 2, 3, Z, 4, 'Complex', IFAIL)
      CALL X04DBF('U', 'N', 3, 3, Z, 4, 'Bracketed', 'F5.1', 'Upper',
     +            'C', ROWS, 'I', COLS, 80, 0, IFAIL)
      CALL X04DCF('L', 'N', 2, Z, 'Packed', IFAIL)
      CALL X04DDF('U', 'U', 2, Z, 'D', 'F5.1', 'Packed', 'N', ROWS,
     +            'N', COLS, 80, 0, IFAIL)
      CALL X04DEF(3, 3, 0, 1, Z, 4, 'Band', IFAIL)
      CALL X04DFF(3, 3, 1, 1, Z, 4, 'A', 'F6.1', 'Band', 'I', ROWS,
     +            'I', COLS, 80, 0, IFAIL)
      CALL X04EAF('G', ' ', 0, 3, K, 3, 'No rows', IFAIL)
      CALL X04EBF('G', ' ', 3, 3, K, 3, 'I6', 'Integers', 'I', ROWS,
     +            'C', COLS, 80, 0, IFAIL)
      IFAIL = -1
      CALL X04CAF('G', ' ', 5, 3, A, 4, 'Too tall', IFAIL)
      WRITE (6,'(I2)') IFAIL
C     One variable from 2 to 3, where a scalar stands for each array.
      IFAIL = 0
      IDLC = 0
      CALL E04RAF(HANDLE, 1, IFAIL)
      CALL E04REF(HANDLE, 1, -1.0D0, IFAIL)
      CALL E04RJF(HANDLE, 1, 2.0D0, 3.0D0, 1, 1, 1, 1.0D0, IDLC, IFAIL)
      CALL E04ZMF(HANDLE, 'Print Level = 1', 0)
      CALL E04ZMF(HANDLE, 'Print Options = No', 0)
      CALL E04MTF(HANDLE, 1, X, 0, RUSER, RINFO, STATS, E04MTU, IUSER,
     +            RUSER, CPUSER, IFAIL)
      CALL E04RZF(HANDLE, IFAIL)
      WRITE (6,'(F6.2,2I2)') X, IDLC, HANDLE
      END

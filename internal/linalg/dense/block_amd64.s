//go:build !noasm

#include "textflag.h"

// ROW sets next to the row of a after previous, or to previous again if no more
// than n rows are left, so that a short tile reads nothing beyond the block.
#define ROW(n, previous, next) LEAQ (previous)(DX*8), next; CMPQ CX, $n; CMOVQLE previous, next

#define ZERO(u, w) VXORPD u, u, u; VXORPD w, w, w

#define MULTIPLY(row, t, u, w) VBROADCASTSD (row)(AX*8), t; VFMADD231PD Y12, t, u; VFMADD231PD Y13, t, w

#define SUBTRACT(base, sum) VMOVUPD (base)(AX*8), Y12; VSUBPD sum, Y12, Y12; VMOVUPD Y12, (base)(AX*8)

#define STORE(u, w) \
	MOVLQSX (SI), AX; \
	IMULQ   BX, AX;   \
	SUBTRACT(DI, u);  \
	SUBTRACT(R15, w); \
	ADDQ    $4, SI;   \
	DECQ    CX;       \
	JEQ     done

// func subtractStripAVX2(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)
// A tile of six rows and two lanes stays in Y0 to Y11. Neither rows nor b is empty.
TEXT ·subtractStripAVX2(SB), NOSPLIT, $0-128
	MOVQ c_base+0(FP), AX
	MOVQ at0+56(FP), DI
	LEAQ (AX)(DI*8), DI
	MOVQ at1+64(FP), R15
	LEAQ (AX)(R15*8), R15
	MOVQ rows_base+32(FP), SI
	MOVQ rows_len+40(FP), CX
	MOVQ aStride+96(FP), DX

	// The rows of a are addressed from their ends, so that AX counts up to zero.
	MOVQ a_base+72(FP), R8
	ADDQ b_len+112(FP), R8

tile:
	ROW(1, R8, R9)
	ROW(2, R9, R10)
	ROW(3, R10, R11)
	ROW(4, R11, R12)
	ROW(5, R12, R13)
	ZERO(Y0, Y1)
	ZERO(Y2, Y3)
	ZERO(Y4, Y5)
	ZERO(Y6, Y7)
	ZERO(Y8, Y9)
	ZERO(Y10, Y11)
	MOVQ b_base+104(FP), BX
	MOVQ b_len+112(FP), AX
	SHRQ $3, AX
	NEGQ AX
	PCALIGN $32

term:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	MULTIPLY(R8, Y14, Y0, Y1)
	MULTIPLY(R9, Y15, Y2, Y3)
	MULTIPLY(R10, Y14, Y4, Y5)
	MULTIPLY(R11, Y15, Y6, Y7)
	MULTIPLY(R12, Y14, Y8, Y9)
	MULTIPLY(R13, Y15, Y10, Y11)
	ADDQ    $64, BX
	INCQ    AX
	JNE     term

	MOVQ cStride+24(FP), BX
	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	STORE(Y8, Y9)
	STORE(Y10, Y11)
	LEAQ (R13)(DX*8), R8
	JMP  tile

done:
	VZEROUPPER
	RET

// INDEX loads the entry of the index at the address into AX and checks it
// against the length of y.
#define INDEX(address) MOVLQSX address, AX; CMPQ AX, R8; JCC bad

#define SCATTER(at, sum) INDEX(at(SI)); VMOVSD (DI)(AX*8), X5; VSUBSD sum, X5, X5; VMOVSD X5, (DI)(AX*8)

// func scatterMulAVX2(y []float64, index []int32, a []float64, stride int, x []float64) bool
// It takes four rows at a time, then single ones. x is not empty.
TEXT ·scatterMulAVX2(SB), NOSPLIT, $0-105
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), R8
	MOVQ index_base+24(FP), SI
	MOVQ index_len+32(FP), CX
	MOVQ a_base+48(FP), R9
	MOVQ stride+72(FP), DX
	MOVQ x_base+80(FP), BX
	MOVQ x_len+88(FP), R13

fourRows:
	CMPQ CX, $4
	JLT  oneRow
	LEAQ (R9)(DX*8), R10
	LEAQ (R10)(DX*8), R11
	LEAQ (R11)(DX*8), R12
	ZERO(Y0, Y1)
	ZERO(Y2, Y3)
	XORQ AX, AX

fourLanes:
	VMOVUPD     (BX)(AX*8), Y4
	VFMADD231PD (R9)(AX*8), Y4, Y0
	VFMADD231PD (R10)(AX*8), Y4, Y1
	VFMADD231PD (R11)(AX*8), Y4, Y2
	VFMADD231PD (R12)(AX*8), Y4, Y3
	ADDQ        $4, AX
	CMPQ        AX, R13
	JLT         fourLanes

	VHADDPD      Y1, Y0, Y0
	VHADDPD      Y3, Y2, Y2
	VEXTRACTF128 $1, Y0, X1
	VEXTRACTF128 $1, Y2, X3
	VADDPD       X1, X0, X0
	VADDPD       X3, X2, X2
	VUNPCKHPD    X0, X0, X1
	VUNPCKHPD    X2, X2, X3
	SCATTER(0, X0)
	SCATTER(4, X1)
	SCATTER(8, X2)
	SCATTER(12, X3)
	LEAQ         (R12)(DX*8), R9
	ADDQ         $16, SI
	SUBQ         $4, CX
	JMP          fourRows

oneRow:
	TESTQ  CX, CX
	JEQ    done
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX

oneLane:
	VMOVUPD     (BX)(AX*8), Y4
	VFMADD231PD (R9)(AX*8), Y4, Y0
	ADDQ        $4, AX
	CMPQ        AX, R13
	JLT         oneLane

	VHADDPD      Y0, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDSD       X1, X0, X0
	SCATTER(0, X0)
	LEAQ         (R9)(DX*8), R9
	ADDQ         $4, SI
	DECQ         CX
	JMP          oneRow

done:
	MOVB $1, ret+104(FP)
	VZEROUPPER
	RET

bad:
	MOVB $0, ret+104(FP)
	VZEROUPPER
	RET

#define GATHER(at, to) INDEX(at(SI)); VBROADCASTSD (DI)(AX*8), to

// func gatherMulAVX2(y []float64, index []int32, a []float64, stride int, x []float64) bool
// It takes four rows at a time, then single ones.
TEXT ·gatherMulAVX2(SB), NOSPLIT, $0-105
	MOVQ  y_base+0(FP), DI
	MOVQ  y_len+8(FP), R8
	MOVQ  index_base+24(FP), SI
	MOVQ  index_len+32(FP), CX
	MOVQ  a_base+48(FP), R9
	MOVQ  stride+72(FP), DX
	MOVQ  x_base+80(FP), BX
	MOVQ  x_len+88(FP), R13
	TESTQ R13, R13
	JEQ   done

fourRows:
	CMPQ CX, $4
	JLT  oneRow
	LEAQ (R9)(DX*8), R10
	LEAQ (R10)(DX*8), R11
	LEAQ (R11)(DX*8), R12
	GATHER(0, Y0)
	GATHER(4, Y1)
	GATHER(8, Y2)
	GATHER(12, Y3)
	XORQ AX, AX

fourLanes:
	VMULPD      (R9)(AX*8), Y0, Y4
	VFMADD231PD (R10)(AX*8), Y1, Y4
	VFMADD231PD (R11)(AX*8), Y2, Y4
	VFMADD231PD (R12)(AX*8), Y3, Y4
	VMOVUPD     (BX)(AX*8), Y5
	VSUBPD      Y4, Y5, Y5
	VMOVUPD     Y5, (BX)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, R13
	JLT         fourLanes

	LEAQ (R12)(DX*8), R9
	ADDQ $16, SI
	SUBQ $4, CX
	JMP  fourRows

oneRow:
	TESTQ CX, CX
	JEQ   done
	GATHER(0, Y0)
	XORQ  AX, AX

oneLane:
	VMOVUPD      (BX)(AX*8), Y5
	VFNMADD231PD (R9)(AX*8), Y0, Y5
	VMOVUPD      Y5, (BX)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, R13
	JLT          oneLane

	LEAQ (R9)(DX*8), R9
	ADDQ $4, SI
	DECQ CX
	JMP  oneRow

done:
	MOVB $1, ret+104(FP)
	VZEROUPPER
	RET

bad:
	MOVB $0, ret+104(FP)
	VZEROUPPER
	RET

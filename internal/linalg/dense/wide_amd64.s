//go:build !noasm

#include "textflag.h"

#define THREE(at, row, u, v, w) \
	VFMADD231PD.BCST at(row), Z12, u;       \
	VFMADD231PD.BCST at(row)(DX*1), Z12, v; \
	VFMADD231PD.BCST at(row)(DX*2), Z12, w

#define TERM(at, b) \
	VMOVUPD b(BX), Z12;         \
	THREE(at, R9, Z0, Z1, Z2);  \
	THREE(at, R10, Z3, Z4, Z5); \
	THREE(at, R11, Z6, Z7, Z8); \
	THREE(at, R12, Z9, Z10, Z11)

#define ADVANCE(a, b) ADDQ $a, R9; ADDQ $a, R10; ADDQ $a, R11; ADDQ $a, R12; ADDQ $b, BX

#define ZERO(u, v, w) VXORPD u, u, u; VXORPD v, v, v; VXORPD w, w, w

#define SUBTRACT(base, sum) VMOVUPD (base)(AX*8), Y12; VSUBPD sum, Y12, Y12; VMOVUPD Y12, (base)(AX*8)

#define STORE(at, z, y) \
	MOVLQSX       at(SI), AX; \
	IMULQ         BX, AX;     \
	VEXTRACTF64X4 $1, z, Y13; \
	SUBTRACT(DI, y);          \
	SUBTRACT(R15, Y13)

#define FETCH(at) MOVLQSX at(SI), AX; IMULQ BX, AX; PREFETCHT0 (DI)(AX*8); PREFETCHT0 24(R15)(AX*8)

// func subtractStripAVX512(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)
// A tile of twelve rows stays in Z0 to Z11. rows is one or more whole tiles, and b is not empty.
TEXT ·subtractStripAVX512(SB), NOSPLIT, $0-128
	MOVQ c_base+0(FP), AX
	MOVQ at0+56(FP), DI
	LEAQ (AX)(DI*8), DI
	MOVQ at1+64(FP), R15
	LEAQ (AX)(R15*8), R15
	MOVQ rows_base+32(FP), SI
	MOVQ rows_len+40(FP), CX
	MOVQ a_base+72(FP), R8
	MOVQ aStride+96(FP), DX
	SHLQ $3, DX
	LEAQ (DX)(DX*2), R13

tile:
	MOVQ cStride+24(FP), BX
	FETCH(0)
	FETCH(4)
	FETCH(8)
	FETCH(12)
	FETCH(16)
	FETCH(20)
	FETCH(24)
	FETCH(28)
	FETCH(32)
	FETCH(36)
	FETCH(40)
	FETCH(44)
	MOVQ R8, R9
	LEAQ (R9)(R13*1), R10
	LEAQ (R10)(R13*1), R11
	LEAQ (R11)(R13*1), R12
	LEAQ (R12)(R13*1), R8
	ZERO(Y0, Y1, Y2)
	ZERO(Y3, Y4, Y5)
	ZERO(Y6, Y7, Y8)
	ZERO(Y9, Y10, Y11)
	MOVQ b_base+104(FP), BX
	MOVQ b_len+112(FP), AX
	SUBQ $16, AX
	JLT  last
	PCALIGN $32

pair:
	TERM(0, 0)
	TERM(8, 64)
	ADVANCE(16, 128)
	SUBQ $16, AX
	JGE  pair

last:
	TESTQ $8, AX
	JEQ   store
	TERM(0, 0)

store:
	MOVQ cStride+24(FP), BX
	STORE(0, Z0, Y0)
	STORE(4, Z1, Y1)
	STORE(8, Z2, Y2)
	STORE(12, Z3, Y3)
	STORE(16, Z4, Y4)
	STORE(20, Z5, Y5)
	STORE(24, Z6, Y6)
	STORE(28, Z7, Y7)
	STORE(32, Z8, Y8)
	STORE(36, Z9, Y9)
	STORE(40, Z10, Y10)
	STORE(44, Z11, Y11)
	ADDQ $48, SI
	SUBQ $12, CX
	JNE  tile
	VZEROUPPER
	RET

//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// ROW sets next to the row of a after previous, or to previous again if no more
// than n rows are left, so that a short tile reads nothing beyond the block.
#define ROW(n, previous, next) ADD R5<<3, previous, next; CMP $n, R2; CSEL LE, previous, next, next

// MULTIPLY adds the next entry of a row of a, times the row of b in V24 to V27, to four sums.
#define MULTIPLY(row, entry, t, u, v, w) \
	VLD1R.P 8(row), [entry.D2];     \
	VFMLA   entry.D2, V24.D2, t.D2; \
	VFMLA   entry.D2, V25.D2, u.D2; \
	VFMLA   entry.D2, V26.D2, v.D2; \
	VFMLA   entry.D2, V27.D2, w.D2

// SUBTRACT takes the registers from number sum on off the lane that lies R7 entries after base.
#define SUBTRACT(base, sum) \
	ADD  R7<<3, base, R15;        \
	VLD1 (R15), [V24.D2, V25.D2]; \
	SUB2(24, sum, 24);            \
	SUB2(25, sum+1, 25);          \
	VST1 [V24.D2, V25.D2], (R15)

// STORE updates the next row of c. Its lanes may overlap, so one follows the other.
#define STORE(sum) \
	MOVW.P 4(R3), R7;    \
	MUL    R4, R7;       \
	SUBTRACT(R0, sum);   \
	SUBTRACT(R1, sum+2); \
	SUB    $1, R2;       \
	CBZ    R2, done

// func subtractStrip(c []float64, cStride int, rows []int32, at0, at1 int, a []float64, aStride int, b []float64)
// A tile of six rows and two lanes stays in V0 to V23. Neither rows nor b is empty.
TEXT ·subtractStrip(SB), NOSPLIT, $0-128
	MOVD c_base+0(FP), R7
	MOVD at0+56(FP), R0
	ADD  R0<<3, R7, R0
	MOVD at1+64(FP), R1
	ADD  R1<<3, R7, R1
	MOVD rows_len+40(FP), R2
	MOVD rows_base+32(FP), R3
	MOVD cStride+24(FP), R4
	MOVD aStride+96(FP), R5
	MOVD a_base+72(FP), R14

tile:
	MOVD R14, R8
	ROW(1, R8, R9)
	ROW(2, R9, R10)
	ROW(3, R10, R11)
	ROW(4, R11, R12)
	ROW(5, R12, R13)
	ADD  R5<<3, R13, R14
	ZERO4(V0, V1, V2, V3)
	ZERO4(V4, V5, V6, V7)
	ZERO4(V8, V9, V10, V11)
	ZERO4(V12, V13, V14, V15)
	ZERO4(V16, V17, V18, V19)
	ZERO4(V20, V21, V22, V23)
	MOVD b_base+104(FP), R6
	MOVD b_len+112(FP), R7

term:
	VLD1.P 64(R6), [V24.D2, V25.D2, V26.D2, V27.D2]
	MULTIPLY(R8, V28, V0, V1, V2, V3)
	MULTIPLY(R9, V29, V4, V5, V6, V7)
	MULTIPLY(R10, V30, V8, V9, V10, V11)
	MULTIPLY(R11, V31, V12, V13, V14, V15)
	MULTIPLY(R12, V28, V16, V17, V18, V19)
	MULTIPLY(R13, V29, V20, V21, V22, V23)
	SUBS   $8, R7
	BGT    term

	STORE(0)
	STORE(4)
	STORE(8)
	STORE(12)
	STORE(16)
	STORE(20)
	B tile

done:
	RET

// In the next two kernels R0 is y and R1 its length, R3 walks the index and R2 counts what is left of it,
// R14 is the next row of a and R5 its stride, and R6 walks x while R7 counts what is left of that.

// INDEX checks the next entry of the index against the length of y, and leaves its address in R15.
#define INDEX MOVW.P 4(R3), R15; CMP R1, R15; BHS bad; ADD R15<<3, R0, R15

#define NEXTROW(row) MOVD R14, row; ADD R5<<3, R14

// DOT adds the products of a row's next lane with V8 and V9 to the sums u and w.
#define DOT(row, u, w) \
	VLD1.P 32(row), [V10.D2, V11.D2]; \
	VFMLA  V8.D2, V10.D2, u.D2;       \
	VFMLA  V9.D2, V11.D2, w.D2

// SCATTER takes the total of the registers from number sum on off the next entry of y.
#define SCATTER(sum) \
	INDEX;               \
	ADD2(sum, sum+1, 8); \
	SUM1(8, 8);          \
	FMOVD (R15), F9;     \
	FSUBD F8, F9;        \
	FMOVD F9, (R15)

// func scatterMul(y []float64, index []int32, a []float64, stride int, x []float64) bool
// It takes four rows at a time, then single ones. x is not empty.
TEXT ·scatterMul(SB), NOSPLIT, $0-105
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R1
	MOVD index_base+24(FP), R3
	MOVD index_len+32(FP), R2
	MOVD a_base+48(FP), R14
	MOVD stride+72(FP), R5

fourRows:
	CMP  $4, R2
	BLT  oneRow
	NEXTROW(R8)
	NEXTROW(R9)
	NEXTROW(R10)
	NEXTROW(R11)
	ZERO4(V0, V1, V2, V3)
	ZERO4(V4, V5, V6, V7)
	MOVD x_base+80(FP), R6
	MOVD x_len+88(FP), R7

fourLanes:
	VLD1.P 32(R6), [V8.D2, V9.D2]
	DOT(R8, V0, V1)
	DOT(R9, V2, V3)
	DOT(R10, V4, V5)
	DOT(R11, V6, V7)
	SUBS   $4, R7
	BGT    fourLanes

	SCATTER(0)
	SCATTER(2)
	SCATTER(4)
	SCATTER(6)
	SUB $4, R2
	B   fourRows

oneRow:
	CBZ  R2, done
	NEXTROW(R8)
	ZERO(V0)
	ZERO(V1)
	MOVD x_base+80(FP), R6
	MOVD x_len+88(FP), R7

oneLane:
	VLD1.P 32(R6), [V8.D2, V9.D2]
	DOT(R8, V0, V1)
	SUBS   $4, R7
	BGT    oneLane

	SCATTER(0)
	SUB $1, R2
	B   oneRow

done:
	MOVD $1, R0
	MOVB R0, ret+104(FP)
	RET

bad:
	MOVB ZR, ret+104(FP)
	RET

// GATHER sets row to the next row of a, and both halves of factor to its entry of y.
#define GATHER(row, factor) NEXTROW(row); INDEX; VLD1R (R15), [factor.D2]

// REDUCE takes factor times a row's next lane off V8 and V9.
#define REDUCE(row, factor) \
	VLD1.P 32(row), [V10.D2, V11.D2]; \
	VFMLS  factor.D2, V10.D2, V8.D2;  \
	VFMLS  factor.D2, V11.D2, V9.D2

// func gatherMul(y []float64, index []int32, a []float64, stride int, x []float64) bool
// It takes four rows at a time, then single ones.
TEXT ·gatherMul(SB), NOSPLIT, $0-105
	MOVD y_base+0(FP), R0
	MOVD y_len+8(FP), R1
	MOVD index_base+24(FP), R3
	MOVD index_len+32(FP), R2
	MOVD a_base+48(FP), R14
	MOVD stride+72(FP), R5
	MOVD x_len+88(FP), R7
	CBZ  R7, done

fourRows:
	CMP  $4, R2
	BLT  oneRow
	GATHER(R8, V0)
	GATHER(R9, V1)
	GATHER(R10, V2)
	GATHER(R11, V3)
	MOVD x_base+80(FP), R6
	MOVD x_len+88(FP), R7

fourLanes:
	VLD1   (R6), [V8.D2, V9.D2]
	REDUCE(R8, V0)
	REDUCE(R9, V1)
	REDUCE(R10, V2)
	REDUCE(R11, V3)
	VST1.P [V8.D2, V9.D2], 32(R6)
	SUBS   $4, R7
	BGT    fourLanes

	SUB $4, R2
	B   fourRows

oneRow:
	CBZ  R2, done
	GATHER(R8, V0)
	MOVD x_base+80(FP), R6
	MOVD x_len+88(FP), R7

oneLane:
	VLD1   (R6), [V8.D2, V9.D2]
	REDUCE(R8, V0)
	VST1.P [V8.D2, V9.D2], 32(R6)
	SUBS   $4, R7
	BGT    oneLane

	SUB $1, R2
	B   oneRow

done:
	MOVD $1, R0
	MOVB R0, ret+104(FP)
	RET

bad:
	MOVB ZR, ret+104(FP)
	RET

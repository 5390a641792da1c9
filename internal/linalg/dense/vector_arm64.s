//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

// Every kernel takes groups of entries and then single ones, by count alone.
// R0 and R1 walk the two vectors and R2 counts what is left.

// TAKE counts off n entries, or jumps to fewer if there are not so many.
#define TAKE(n, fewer) CMP $n, R2; BLT fewer; SUB $n, R2

// func dot(x, y []float64) float64
TEXT ·dot(SB), NOSPLIT, $0-56
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	MOVD y_base+24(FP), R1
	ZERO4(V0, V1, V2, V3)

eight:
	TAKE(8, two)
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(R1), [V8.D2, V9.D2, V10.D2, V11.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	VFMLA  V5.D2, V9.D2, V1.D2
	VFMLA  V6.D2, V10.D2, V2.D2
	VFMLA  V7.D2, V11.D2, V3.D2
	B      eight

two:
	TAKE(2, fold)
	VLD1.P 16(R0), [V4.D2]
	VLD1.P 16(R1), [V8.D2]
	VFMLA  V4.D2, V8.D2, V0.D2
	B      two

fold:
	ADD2(0, 1, 0)
	ADD2(2, 3, 2)
	ADD2(0, 2, 0)
	SUM1(0, 0)
	CBZ    R2, done
	FMOVD  (R0), F4
	FMOVD  (R1), F8
	FMADDD F4, F0, F8, F0

done:
	FMOVD F0, ret+48(FP)
	RET

// func axpy(alpha float64, x, y []float64)
TEXT ·axpy(SB), NOSPLIT, $0-56
	FMOVD alpha+0(FP), F0
	VDUP  V0.D[0], V0.D2
	MOVD  x_base+8(FP), R0
	MOVD  x_len+16(FP), R2
	MOVD  y_base+32(FP), R1

eight:
	TAKE(8, two)
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1   (R1), [V8.D2, V9.D2, V10.D2, V11.D2]
	VFMLA  V0.D2, V4.D2, V8.D2
	VFMLA  V0.D2, V5.D2, V9.D2
	VFMLA  V0.D2, V6.D2, V10.D2
	VFMLA  V0.D2, V7.D2, V11.D2
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R1)
	B      eight

two:
	TAKE(2, one)
	VLD1.P 16(R0), [V4.D2]
	VLD1   (R1), [V8.D2]
	VFMLA  V0.D2, V4.D2, V8.D2
	VST1.P [V8.D2], 16(R1)
	B      two

one:
	CBZ    R2, done
	FMOVD  (R0), F4
	FMOVD  (R1), F8
	FMADDD F0, F8, F4, F8
	FMOVD  F8, (R1)

done:
	RET

// func scale(alpha float64, x []float64)
TEXT ·scale(SB), NOSPLIT, $0-32
	FMOVD alpha+0(FP), F0
	VDUP  V0.D[0], V0.D2
	MOVD  x_base+8(FP), R0
	MOVD  x_len+16(FP), R2

eight:
	TAKE(8, one)
	VLD1   (R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	MUL2(0, 4, 4)
	MUL2(0, 5, 5)
	MUL2(0, 6, 6)
	MUL2(0, 7, 7)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R0)
	B      eight

one:
	TAKE(1, done)
	FMOVD   (R0), F4
	FMULD   F0, F4
	FMOVD.P F4, 8(R0)
	B       one

done:
	RET

// func normInf(x []float64) float64
TEXT ·normInf(SB), NOSPLIT, $0-32
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R2
	ZERO4(V0, V1, V2, V3)

eight:
	TAKE(8, fold)
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	ABS2(4, 4)
	ABS2(5, 5)
	ABS2(6, 6)
	ABS2(7, 7)
	MAX2(0, 4, 0)
	MAX2(1, 5, 1)
	MAX2(2, 6, 2)
	MAX2(3, 7, 3)
	B      eight

fold:
	MAX2(0, 1, 0)
	MAX2(2, 3, 2)
	MAX2(0, 2, 0)
	MAX1(0, 0)

one:
	TAKE(1, done)
	FMOVD.P 8(R0), F4
	FABSD   F4, F4
	FMAXD   F4, F0
	B       one

done:
	FMOVD F0, ret+24(FP)
	RET

// func rotate(x, y []float64, c, s float64)
TEXT ·rotate(SB), NOSPLIT, $0-64
	MOVD  x_base+0(FP), R0
	MOVD  x_len+8(FP), R2
	MOVD  y_base+24(FP), R1
	FMOVD c+48(FP), F0
	FMOVD s+56(FP), F1
	VDUP  V0.D[0], V0.D2
	VDUP  V1.D[0], V1.D2

four:
	TAKE(4, one)
	VLD1   (R0), [V2.D2, V3.D2]
	VLD1   (R1), [V4.D2, V5.D2]
	MUL2(0, 2, 6)
	MUL2(0, 3, 7)
	MUL2(0, 4, 8)
	MUL2(0, 5, 9)
	VFMLA  V1.D2, V4.D2, V6.D2
	VFMLA  V1.D2, V5.D2, V7.D2
	VFMLS  V1.D2, V2.D2, V8.D2
	VFMLS  V1.D2, V3.D2, V9.D2
	VST1.P [V6.D2, V7.D2], 32(R0)
	VST1.P [V8.D2, V9.D2], 32(R1)
	B      four

one:
	TAKE(1, done)
	FMOVD   (R0), F2
	FMOVD   (R1), F4
	FMULD   F0, F2, F6
	FMULD   F0, F4, F8
	FMADDD  F1, F6, F4, F6
	FMSUBD  F1, F8, F2, F8
	FMOVD.P F6, 8(R0)
	FMOVD.P F8, 8(R1)
	B       one

done:
	RET

// func rankOneSweep(l, w []float64, v, beta float64)
TEXT ·rankOneSweep(SB), NOSPLIT, $0-64
	MOVD  l_base+0(FP), R0
	MOVD  l_len+8(FP), R2
	MOVD  w_base+24(FP), R1
	FMOVD v+48(FP), F0
	FMOVD beta+56(FP), F1
	VDUP  V0.D[0], V0.D2
	VDUP  V1.D[0], V1.D2

four:
	TAKE(4, one)
	VLD1   (R0), [V2.D2, V3.D2]
	VLD1   (R1), [V4.D2, V5.D2]
	VFMLS  V0.D2, V2.D2, V4.D2
	VFMLS  V0.D2, V3.D2, V5.D2
	VFMLA  V1.D2, V4.D2, V2.D2
	VFMLA  V1.D2, V5.D2, V3.D2
	VST1.P [V2.D2, V3.D2], 32(R0)
	VST1.P [V4.D2, V5.D2], 32(R1)
	B      four

one:
	TAKE(1, done)
	FMOVD   (R0), F2
	FMOVD   (R1), F4
	FMSUBD  F0, F4, F2, F4
	FMADDD  F1, F2, F4, F2
	FMOVD.P F2, 8(R0)
	FMOVD.P F4, 8(R1)
	B       one

done:
	RET

//go:build !noasm

#include "textflag.h"
#include "neon_arm64.h"

#define SOURCE(at, row) MOVD at(R4), row; ADD row<<3, R3, row

// PACK stores the same half of V0 to V3, but for the gaps, as the next lane.
#define PACK(zip) \
	zip    V1.D2, V0.D2, V4.D2;    \
	zip    V3.D2, V2.D2, V5.D2;    \
	VAND   V6.B16, V4.B16, V4.B16; \
	VAND   V7.B16, V5.B16, V5.B16; \
	VST1   [V4.D2, V5.D2], (R0);   \
	ADD    $64, R0

// func packLaneNEON(to, d, a []float64, offsets *[Lane]int, mask *[Lane]int64)
// It transposes two terms at a time. d is one or more whole pairs.
TEXT ·packLaneNEON(SB), NOSPLIT, $0-88
	MOVD to_base+0(FP), R0
	MOVD d_base+24(FP), R1
	MOVD d_len+32(FP), R2
	MOVD a_base+48(FP), R3
	MOVD offsets+72(FP), R4
	MOVD mask+80(FP), R5
	VLD1 (R5), [V6.D2, V7.D2]
	SOURCE(0, R8)
	SOURCE(8, R9)
	SOURCE(16, R10)
	SOURCE(24, R11)

pair:
	VLD1.P 16(R1), [V4.D2]
	VLD1.P 16(R8), [V0.D2]
	VLD1.P 16(R9), [V1.D2]
	VLD1.P 16(R10), [V2.D2]
	VLD1.P 16(R11), [V3.D2]
	MUL2(4, 0, 0)
	MUL2(4, 1, 1)
	MUL2(4, 2, 2)
	MUL2(4, 3, 3)
	PACK(VZIP1)
	PACK(VZIP2)
	SUBS   $2, R2
	BGT    pair
	RET

// UPPER loads the pair of the corner's row k that begins in column j.
#define UPPER(k, j, to) FMOVQ (64*k+8*j)(R3), to

// WITHIN takes the first entry of the pair u, times the second of t, off the second of u. V5 is zero.
#define WITHIN(u, t) VZIP1 u.D2, V5.D2, V4.D2; VFMLS V4.D2, t.D2, u.D2

// FACTOR picks one entry of the pair u, whose multiples REDUCE then takes off the later pairs.
#define FACTOR(u, half) VDUP u.D[half], V4.D2
#define REDUCE(u, t) VFMLS V4.D2, t.D2, u.D2

// func solveRows(a []float64, stride int, c *Corner, wide bool)
// A row is in V0 to V3, the corner's triangle in V8 to V23, and its inverse pivots in V24 to V27. a is not empty.
TEXT ·solveRows(SB), NOSPLIT, $0-41
	MOVD  a_base+0(FP), R0
	MOVD  a_len+8(FP), R2
	MOVD  stride+24(FP), R1
	MOVD  c+32(FP), R3
	ZERO(V5)
	UPPER(0, 0, F8)
	UPPER(0, 2, F9)
	UPPER(1, 2, F12)
	UPPER(2, 2, F15)
	ADD   $512, R3, R4
	VLD1  (R4), [V24.D2, V25.D2, V26.D2, V27.D2]
	MOVBU wide+40(FP), R4
	CBNZ  R4, wide

oneLane:
	VLD1 (R0), [V0.D2, V1.D2]
	WITHIN(V0, V8)
	FACTOR(V0, 0); REDUCE(V1, V9)
	FACTOR(V0, 1); REDUCE(V1, V12)
	WITHIN(V1, V15)
	MUL2(24, 0, 0)
	MUL2(25, 1, 1)
	VST1 [V0.D2, V1.D2], (R0)
	ADD  R1<<3, R0
	SUBS R1, R2
	BGT  oneLane
	RET

wide:
	UPPER(0, 4, F10); UPPER(0, 6, F11)
	UPPER(1, 4, F13); UPPER(1, 6, F14)
	UPPER(2, 4, F16); UPPER(2, 6, F17)
	UPPER(3, 4, F18); UPPER(3, 6, F19)
	UPPER(4, 4, F20); UPPER(4, 6, F21)
	UPPER(5, 6, F22)
	UPPER(6, 6, F23)

twoLanes:
	VLD1 (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	WITHIN(V0, V8)
	FACTOR(V0, 0); REDUCE(V1, V9); REDUCE(V2, V10); REDUCE(V3, V11)
	FACTOR(V0, 1); REDUCE(V1, V12); REDUCE(V2, V13); REDUCE(V3, V14)
	WITHIN(V1, V15)
	FACTOR(V1, 0); REDUCE(V2, V16); REDUCE(V3, V17)
	FACTOR(V1, 1); REDUCE(V2, V18); REDUCE(V3, V19)
	WITHIN(V2, V20)
	FACTOR(V2, 0); REDUCE(V3, V21)
	FACTOR(V2, 1); REDUCE(V3, V22)
	WITHIN(V3, V23)
	MUL2(24, 0, 0)
	MUL2(25, 1, 1)
	MUL2(26, 2, 2)
	MUL2(27, 3, 3)
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R0)
	ADD  R1<<3, R0
	SUBS R1, R2
	BGT  twoLanes
	RET

//go:build !noasm

#include "textflag.h"

// In the streams SI walks the terms, CX counts those left, and DI is x.

// STEP applies the term at an offset from SI, whose indices are at to and from within it.
#define STEP(at, to, from) \
	MOVL  (at+from)(SI), AX; \
	MOVL  (at+to)(SI), BX;   \
	MOVSD (at+8)(SI), X0;    \
	MULSD (DI)(AX*8), X0;    \
	MOVSD (DI)(BX*8), X1;    \
	SUBSD X0, X1;            \
	MOVSD X1, (DI)(BX*8)

// STREAM applies all terms, which lie stride bytes apart, and returns.
#define STREAM(stride, to, from) \
	JMP  more;                \
four:                         \
	STEP(0, to, from);        \
	STEP(stride, to, from);   \
	STEP(2*stride, to, from); \
	STEP(3*stride, to, from); \
	ADDQ $(4*stride), SI;     \
more:                         \
	SUBQ $4, CX;              \
	JGE  four;                \
	ADDQ $4, CX;              \
	JZ   done;                \
one:                          \
	STEP(0, to, from);        \
	ADDQ $(stride), SI;       \
	DECQ CX;                  \
	JNZ  one;                 \
done:                         \
	RET

// func streamForward(terms []term, x []float64)
TEXT ·streamForward(SB), NOSPLIT, $0-48
	MOVQ terms_base+0(FP), SI
	MOVQ terms_len+8(FP), CX
	MOVQ x_base+24(FP), DI
	STREAM(16, 0, 4)

// func streamBackward(terms []term, x []float64)
TEXT ·streamBackward(SB), NOSPLIT, $0-48
	MOVQ terms_base+0(FP), SI
	MOVQ terms_len+8(FP), CX
	MOVQ x_base+24(FP), DI
	LEAQ (CX)(CX*1), AX
	LEAQ -16(SI)(AX*8), SI
	STREAM(-16, 0, 4)

// func streamTransposed(terms []term, x []float64)
TEXT ·streamTransposed(SB), NOSPLIT, $0-48
	MOVQ terms_base+0(FP), SI
	MOVQ terms_len+8(FP), CX
	MOVQ x_base+24(FP), DI
	STREAM(16, 4, 0)

// func siftAVX(pattern []int32, x []float64, drop float64, setBits *[16][4]int32) int
TEXT ·siftAVX(SB), NOSPLIT, $0-72
	MOVQ         pattern_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	VBROADCASTSD drop+48(FP), Y0
	MOVQ         setBits+56(FP), R8
	VPCMPEQD     X2, X2, X2
	VPSRLQ       $1, X2, X1
	VINSERTF128  $1, X1, Y1, Y1      // all bits but the signs
	VPSRLD       $31, X2, X2
	VPSLLD       $2, X2, X2          // fours
	VPXOR        X3, X3, X3          // the index of the group, four times
	XORQ         DX, DX
	JMP          more

group:
	VMOVUPD   (SI), Y4
	VANDPD    Y1, Y4, Y5
	VCMPPD    $6, Y0, Y5, Y5      // not |x| ≤ drop, so that NaN stays
	VANDPD    Y5, Y4, Y4
	VMOVUPD   Y4, (SI)
	VMOVMSKPD Y5, AX
	POPCNTL   AX, BX
	SHLL      $4, AX
	VPADDD    (R8)(AX*1), X3, X4
	VMOVDQU   X4, (DI)(DX*4)
	ADDQ      BX, DX
	VPADDD    X2, X3, X3
	ADDQ      $32, SI

more:
	SUBQ $4, CX
	JGE  group
	VZEROUPPER
	MOVQ DX, ret+64(FP)
	RET

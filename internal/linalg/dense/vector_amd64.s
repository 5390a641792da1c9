//go:build !noasm

#include "textflag.h"

// Every kernel takes groups of entries and then single ones, by count alone.
// SI and DI walk the two vectors and CX counts what is left.

#define ADVANCE(n) ADDQ $(8*n), SI; ADDQ $(8*n), DI; SUBQ $n, CX

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

sixteen:
	CMPQ        CX, $16
	JLT         four
	VMOVUPD     (SI), Y4
	VMOVUPD     32(SI), Y5
	VMOVUPD     64(SI), Y6
	VMOVUPD     96(SI), Y7
	VFMADD231PD (DI), Y4, Y0
	VFMADD231PD 32(DI), Y5, Y1
	VFMADD231PD 64(DI), Y6, Y2
	VFMADD231PD 96(DI), Y7, Y3
	ADVANCE(16)
	JMP         sixteen

four:
	CMPQ        CX, $4
	JLT         fold
	VMOVUPD     (SI), Y4
	VFMADD231PD (DI), Y4, Y0
	ADVANCE(4)
	JMP         four

fold:
	VADDPD       Y3, Y2, Y2
	VADDPD       Y1, Y0, Y0
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0

one:
	TESTQ       CX, CX
	JEQ         done
	VMOVSD      (SI), X4
	VFMADD231SD (DI), X4, X0
	ADVANCE(1)
	JMP         one

done:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define AXPY(at, r) VMOVUPD at(DI), r; VFMADD231PD at(SI), Y0, r; VMOVUPD r, at(DI)

// func axpyAVX2(alpha float64, x, y []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	VBROADCASTSD alpha+0(FP), Y0
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX
	MOVQ         y_base+32(FP), DI

sixteen:
	CMPQ CX, $16
	JLT  four
	AXPY(0, Y1)
	AXPY(32, Y2)
	AXPY(64, Y3)
	AXPY(96, Y4)
	ADVANCE(16)
	JMP  sixteen

four:
	CMPQ CX, $4
	JLT  one
	AXPY(0, Y1)
	ADVANCE(4)
	JMP  four

one:
	TESTQ       CX, CX
	JEQ         done
	VMOVSD      (DI), X1
	VFMADD231SD (SI), X0, X1
	VMOVSD      X1, (DI)
	ADVANCE(1)
	JMP         one

done:
	VZEROUPPER
	RET

// func scaleAVX2(alpha float64, x []float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-32
	VBROADCASTSD alpha+0(FP), Y0
	MOVQ         x_base+8(FP), SI
	MOVQ         x_len+16(FP), CX

eight:
	CMPQ    CX, $8
	JLT     one
	VMULPD  (SI), Y0, Y1
	VMULPD  32(SI), Y0, Y2
	VMOVUPD Y1, (SI)
	VMOVUPD Y2, 32(SI)
	ADVANCE(8)
	JMP     eight

one:
	TESTQ  CX, CX
	JEQ    done
	VMULSD (SI), X0, X1
	VMOVSD X1, (SI)
	ADVANCE(1)
	JMP    one

done:
	VZEROUPPER
	RET

// func normInfAVX2(x []float64) float64
// The maximum instructions drop NaN, so Y2 gathers a mask of all ones, itself a
// NaN, where one is met.
TEXT ·normInfAVX2(SB), NOSPLIT, $0-32
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	VPCMPEQQ Y7, Y7, Y7
	VPSRLQ   $1, Y7, Y7       // all bits but the sign
	VXORPD   Y0, Y0, Y0
	VXORPD   Y1, Y1, Y1
	VXORPD   Y2, Y2, Y2

eight:
	CMPQ   CX, $8
	JLT    one
	VANDPD (SI), Y7, Y3
	VANDPD 32(SI), Y7, Y4
	VMAXPD Y3, Y0, Y0
	VMAXPD Y4, Y1, Y1
	VCMPPD $3, Y3, Y4, Y3
	VORPD  Y3, Y2, Y2
	ADVANCE(8)
	JMP    eight

one:
	TESTQ        CX, CX
	JEQ          fold
	VBROADCASTSD (SI), Y3
	VANDPD       Y3, Y7, Y3
	VMAXPD       Y3, Y0, Y0
	VCMPPD       $3, Y3, Y3, Y3
	VORPD        Y3, Y2, Y2
	ADVANCE(1)
	JMP          one

fold:
	VMAXPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0
	VTESTPD      Y2, Y2
	JEQ          done
	VMOVAPD      X7, X0

done:
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

// func rotateAVX2(x, y []float64, c, s float64)
TEXT ·rotateAVX2(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DI
	VBROADCASTSD c+48(FP), Y0
	VBROADCASTSD s+56(FP), Y1

four:
	CMPQ         CX, $4
	JLT          one
	VMOVUPD      (SI), Y2
	VMOVUPD      (DI), Y3
	VMULPD       Y2, Y0, Y4
	VMULPD       Y3, Y0, Y5
	VFMADD231PD  Y3, Y1, Y4
	VFNMADD231PD Y2, Y1, Y5
	VMOVUPD      Y4, (SI)
	VMOVUPD      Y5, (DI)
	ADVANCE(4)
	JMP          four

one:
	TESTQ        CX, CX
	JEQ          done
	VMOVSD       (SI), X2
	VMOVSD       (DI), X3
	VMULSD       X2, X0, X4
	VMULSD       X3, X0, X5
	VFMADD231SD  X3, X1, X4
	VFNMADD231SD X2, X1, X5
	VMOVSD       X4, (SI)
	VMOVSD       X5, (DI)
	ADVANCE(1)
	JMP          one

done:
	VZEROUPPER
	RET

// func rankOneSweepAVX2(l, w []float64, v, beta float64)
TEXT ·rankOneSweepAVX2(SB), NOSPLIT, $0-64
	MOVQ         l_base+0(FP), SI
	MOVQ         l_len+8(FP), CX
	MOVQ         w_base+24(FP), DI
	VBROADCASTSD v+48(FP), Y0
	VBROADCASTSD beta+56(FP), Y1

four:
	CMPQ         CX, $4
	JLT          one
	VMOVUPD      (SI), Y2
	VMOVUPD      (DI), Y3
	VFNMADD231PD Y2, Y0, Y3
	VFMADD231PD  Y3, Y1, Y2
	VMOVUPD      Y3, (DI)
	VMOVUPD      Y2, (SI)
	ADVANCE(4)
	JMP          four

one:
	TESTQ        CX, CX
	JEQ          done
	VMOVSD       (SI), X2
	VMOVSD       (DI), X3
	VFNMADD231SD X2, X0, X3
	VFMADD231SD  X3, X1, X2
	VMOVSD       X3, (DI)
	VMOVSD       X2, (SI)
	ADVANCE(1)
	JMP          one

done:
	VZEROUPPER
	RET

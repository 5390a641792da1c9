//go:build !noasm

#include "textflag.h"

#define LOAD(at, to) MOVQ at(SI), to; LEAQ (BX)(to*8), to

// func packLaneAVX2(to, d, a []float64, offsets *[Lane]int, mask *[Lane]int64)
// It transposes four terms at a time. d is one or more whole lanes.
TEXT ·packLaneAVX2(SB), NOSPLIT, $0-88
	MOVQ    to_base+0(FP), DI
	MOVQ    d_base+24(FP), DX
	MOVQ    d_len+32(FP), CX
	MOVQ    a_base+48(FP), BX
	MOVQ    offsets+72(FP), SI
	MOVQ    mask+80(FP), AX
	VMOVUPD (AX), Y8
	LOAD(0, R8)
	LOAD(8, R9)
	LOAD(16, R10)
	LOAD(24, R11)
	XORQ    AX, AX

loop:
	VMOVUPD    (DX)(AX*8), Y4
	VMULPD     (R8)(AX*8), Y4, Y0
	VMULPD     (R9)(AX*8), Y4, Y1
	VMULPD     (R10)(AX*8), Y4, Y2
	VMULPD     (R11)(AX*8), Y4, Y3
	VUNPCKLPD  Y1, Y0, Y4
	VUNPCKHPD  Y1, Y0, Y5
	VUNPCKLPD  Y3, Y2, Y6
	VUNPCKHPD  Y3, Y2, Y7
	VPERM2F128 $0x20, Y6, Y4, Y0
	VPERM2F128 $0x20, Y7, Y5, Y1
	VPERM2F128 $0x31, Y6, Y4, Y2
	VPERM2F128 $0x31, Y7, Y5, Y3
	VANDPD     Y8, Y0, Y0
	VANDPD     Y8, Y1, Y1
	VANDPD     Y8, Y2, Y2
	VANDPD     Y8, Y3, Y3
	VMOVUPD    Y0, (DI)
	VMOVUPD    Y1, 64(DI)
	VMOVUPD    Y2, 128(DI)
	VMOVUPD    Y3, 192(DI)
	ADDQ       $256, DI
	ADDQ       $4, AX
	CMPQ       AX, CX
	JLT        loop
	VZEROUPPER
	RET

// STEP subtracts entry k of lane u, times a column of the corner, from u.
#define STEP(k, u, column) VPERMPD $(k*0x55), u, Y2; VFNMADD231PD column, Y2, u

// func solveRowsAVX2(a []float64, stride int, c *Corner, wide bool)
// a is not empty.
TEXT ·solveRowsAVX2(SB), NOSPLIT, $0-41
	MOVQ    a_base+0(FP), DI
	MOVQ    a_len+8(FP), CX
	MOVQ    stride+24(FP), DX
	MOVQ    c+32(FP), SI
	VMOVUPD (SI), Y4
	VMOVUPD 64(SI), Y5
	VMOVUPD 128(SI), Y6
	VMOVUPD 512(SI), Y7
	CMPB    wide+40(FP), $0
	JNE     twoLanes

oneLane:
	VMOVUPD (DI), Y0
	STEP(0, Y0, Y4)
	STEP(1, Y0, Y5)
	STEP(2, Y0, Y6)
	VMULPD  Y7, Y0, Y0
	VMOVUPD Y0, (DI)
	LEAQ    (DI)(DX*8), DI
	SUBQ    DX, CX
	JGT     oneLane
	VZEROUPPER
	RET

twoLanes:
	VMOVUPD      (DI), Y0
	VMOVUPD      32(DI), Y1
	STEP(0, Y0, Y4)
	VFNMADD231PD 32(SI), Y2, Y1
	STEP(1, Y0, Y5)
	VFNMADD231PD 96(SI), Y2, Y1
	STEP(2, Y0, Y6)
	VFNMADD231PD 160(SI), Y2, Y1
	VPERMPD      $0xff, Y0, Y2
	VFNMADD231PD 224(SI), Y2, Y1
	STEP(0, Y1, 288(SI))
	STEP(1, Y1, 352(SI))
	STEP(2, Y1, 416(SI))
	VMULPD       Y7, Y0, Y0
	VMULPD       544(SI), Y1, Y1
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	LEAQ         (DI)(DX*8), DI
	SUBQ         DX, CX
	JGT          twoLanes
	VZEROUPPER
	RET

//go:build !noasm

#include "textflag.h"

// func skipUncrossedAVX(d, alpha, sign []float64, step float64) int
//
// It takes four entries at a time, and stops at a crossing or before the last three.
TEXT ·skipUncrossedAVX(SB), NOSPLIT, $0-88
	MOVQ         d_base+0(FP), SI
	MOVQ         d_len+8(FP), CX
	MOVQ         alpha_base+24(FP), DI
	MOVQ         sign_base+48(FP), DX
	VBROADCASTSD step+72(FP), Y0
	VXORPD       Y1, Y1, Y1
	XORQ         AX, AX
	ANDQ         $-4, CX
	JZ           done

loop:
	VMULPD    (DI)(AX*8), Y0, Y2
	VSUBPD    (SI)(AX*8), Y2, Y2
	VMULPD    (DX)(AX*8), Y2, Y2
	VCMPPD    $1, Y2, Y1, Y2     // 0 < sign·(step·alpha − d)
	VMOVMSKPD Y2, BX
	TESTL     BX, BX
	JNZ       found
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       loop

done:
	VZEROUPPER
	MOVQ AX, ret+80(FP)
	RET

found:
	BSFL BX, BX
	ADDQ BX, AX
	JMP  done

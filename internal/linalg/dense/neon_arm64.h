// Go's assembler has no names for these instructions on pairs of float64, so they are
// encoded here. The operands are numbers of vector registers, with the result last.

#define PAIRS(code, n, m, d) WORD $(code | (m)<<16 | (n)<<5 | (d))

#define ADD2(n, m, d) PAIRS(0x4e60d400, n, m, d) // FADD: d = n + m
#define SUB2(n, m, d) PAIRS(0x4ee0d400, n, m, d) // FSUB: d = n − m
#define MUL2(n, m, d) PAIRS(0x6e60dc00, n, m, d) // FMUL: d = n·m
#define MAX2(n, m, d) PAIRS(0x4e60f400, n, m, d) // FMAX: d = max(n, m), or NaN if either is
#define ABS2(n, d)    PAIRS(0x4ee0f800, n, 0, d) // FABS: d = |n|
#define SUM1(n, d)    PAIRS(0x7e70d800, n, 0, d) // FADDP: the scalar d = n[0] + n[1]
#define MAX1(n, d)    PAIRS(0x7e70f800, n, 0, d) // FMAXP: the scalar d = max(n[0], n[1])

#define ZERO(v) VEOR v.B16, v.B16, v.B16
#define ZERO4(t, u, v, w) ZERO(t); ZERO(u); ZERO(v); ZERO(w)

package dense

import "math"

// laneSource says where the rows that make up a lane of a strip begin. Its mask is all
// ones for those, and zero for the gaps.
type laneSource struct {
	offset [Lane]int
	mask   [Lane]int64
}

// packLaneGo stores d[k] times entry k of row i in to[k·stripWidth + i].
func packLaneGo(to, d, a []float64, l *laneSource) {
	for k, dk := range d {
		t := (*[Lane]float64)(to[k*stripWidth:])
		t[0] = masked(dk*a[l.offset[0]+k], l.mask[0])
		t[1] = masked(dk*a[l.offset[1]+k], l.mask[1])
		t[2] = masked(dk*a[l.offset[2]+k], l.mask[2])
		t[3] = masked(dk*a[l.offset[3]+k], l.mask[3])
	}
}

func masked(x float64, mask int64) float64 {
	return math.Float64frombits(math.Float64bits(x) & uint64(mask))
}

// Corner is a diagonal block of LDLᵀ, of at most two lanes, with zeros beyond its order.
type Corner struct {
	Upper   [stripWidth][stripWidth]float64 // Lᵀ without its diagonal
	Inverse [stripWidth]float64             // D⁻¹
}

// SolveRows multiplies the columns from begin to end, and their padding, by the corner's L⁻ᵀD⁻¹.
// begin must be whole lanes.
func (a Block) SolveRows(begin, end int, c *Corner) {
	rows := len(a.Data) / a.Stride
	a.check(rows, begin+Padded(end-begin))
	if rows > 0 && end > begin {
		solveRows(a.Data[begin:rows*a.Stride], a.Stride, c, end-begin > Lane)
	}
}

func solveRowsGo(a []float64, stride int, c *Corner, wide bool) {
	t, s := &c.Upper, &c.Inverse
	for at := 0; at < len(a); at += stride {
		u := (*[Lane]float64)(a[at:])
		x0 := u[0]
		x1 := u[1] - t[0][1]*x0
		x2 := u[2] - t[0][2]*x0 - t[1][2]*x1
		x3 := u[3] - t[0][3]*x0 - t[1][3]*x1 - t[2][3]*x2
		u[0], u[1], u[2], u[3] = x0*s[0], x1*s[1], x2*s[2], x3*s[3]
		if !wide {
			continue
		}
		w := (*[Lane]float64)(a[at+Lane:])
		x4 := w[0] - t[0][4]*x0 - t[1][4]*x1 - t[2][4]*x2 - t[3][4]*x3
		x5 := w[1] - t[0][5]*x0 - t[1][5]*x1 - t[2][5]*x2 - t[3][5]*x3 - t[4][5]*x4
		x6 := w[2] - t[0][6]*x0 - t[1][6]*x1 - t[2][6]*x2 - t[3][6]*x3 - t[4][6]*x4 - t[5][6]*x5
		x7 := w[3] - t[0][7]*x0 - t[1][7]*x1 - t[2][7]*x2 - t[3][7]*x3 - t[4][7]*x4 - t[5][7]*x5 - t[6][7]*x6
		w[0], w[1], w[2], w[3] = x4*s[4], x5*s[5], x6*s[6], x7*s[7]
	}
}

package ldl

import "github.com/rgsolve/rgsolve/internal/linalg/dense"

const lane = dense.Lane

// factor finishes a panel that has had all its updates, two lanes at a time.
// counting is 0, 1, 2, ….
func (p *panel) factor(pivots *pivots, product *dense.Product, counting []int32) {
	d := pivots.d[p.first:]
	for j := 0; j < p.width; j += 2 * lane {
		end := min(j+2*lane, p.width)
		product.Subtract(p.Block, counting[j:len(p.rows)], counting[j:end], p.From(j), d[:j])
		p.factorCorner(j, end, pivots)
		p.solveBelow(j, end, pivots.inverse[p.first:])
	}
}

// factorCorner factors the diagonal block of the columns from begin to end.
func (p *panel) factorCorner(begin, end int, pivots *pivots) {
	inverse := pivots.inverse[p.first+begin:]
	var scaled [2 * lane]float64 // the current row of L·D
	for i := range end - begin {
		row := p.Row(begin + i)[begin:]
		d := row[i]
		for j := range i {
			v := row[j]
			for k, l := range p.Row(begin + j)[begin : begin+j] {
				v -= l * scaled[k]
			}
			scaled[j], row[j] = v, v*inverse[j]
			d -= v * row[j]
		}
		k := p.first + begin + i
		if pivots.set(k, d); pivots.indefinite[k] && begin+i+1 < p.width {
			pivots.indefinite[k+1] = true
		}
	}
}

// solveBelow multiplies the rows below a factored corner by L⁻ᵀD⁻¹.
func (p *panel) solveBelow(begin, end int, inverse []float64) {
	var l [2 * lane][2 * lane]float64 // zero in the padding, which so stays zero
	var s [2 * lane]float64
	for i := range end - begin {
		copy(l[i][:i], p.Row(begin + i)[begin:])
		s[i] = inverse[begin+i]
	}
	for at := end*p.Stride + begin; at < len(p.Data); at += p.Stride {
		u := (*[lane]float64)(p.Data[at:])
		x0 := u[0]
		x1 := u[1] - l[1][0]*x0
		x2 := u[2] - l[2][0]*x0 - l[2][1]*x1
		x3 := u[3] - l[3][0]*x0 - l[3][1]*x1 - l[3][2]*x2
		u[0], u[1], u[2], u[3] = x0*s[0], x1*s[1], x2*s[2], x3*s[3]
		if end-begin <= lane {
			continue
		}
		w := (*[lane]float64)(p.Data[at+lane:])
		x4 := w[0] - l[4][0]*x0 - l[4][1]*x1 - l[4][2]*x2 - l[4][3]*x3
		x5 := w[1] - l[5][0]*x0 - l[5][1]*x1 - l[5][2]*x2 - l[5][3]*x3 - l[5][4]*x4
		x6 := w[2] - l[6][0]*x0 - l[6][1]*x1 - l[6][2]*x2 - l[6][3]*x3 - l[6][4]*x4 - l[6][5]*x5
		x7 := w[3] - l[7][0]*x0 - l[7][1]*x1 - l[7][2]*x2 - l[7][3]*x3 - l[7][4]*x4 - l[7][5]*x5 - l[7][6]*x6
		w[0], w[1], w[2], w[3] = x4*s[4], x5*s[5], x6*s[6], x7*s[7]
	}
}

// forward applies the panel's part of L⁻¹ to x. own is scratch.
func (p *panel) forward(x, own []float64) {
	own = own[:p.Stride]
	for j := 0; j < p.width; j += lane {
		end := min(j+lane, p.width)
		if j > 0 {
			p.From(j).ScatterMul(x, p.rows[j:end], own[:j])
		}
		*(*[lane]float64)(own[j:]) = [lane]float64{}
		for i := j; i < end; i++ {
			v, row := x[p.first+i], p.Data[i*p.Stride:]
			for k := j; k < i; k++ {
				v -= row[k] * own[k]
			}
			own[i], x[p.first+i] = v, v
		}
	}
	p.From(p.width).ScatterMul(x, p.rows[p.width:], own)
}

// backward applies the panel's part of L⁻ᵀD⁻¹ to x. own is scratch.
func (p *panel) backward(x, own, inverse []float64) {
	own = own[:p.Stride]
	for i, v := range x[p.first : p.first+p.width] {
		own[i] = v * inverse[p.first+i]
	}
	p.From(p.width).GatherMul(own, p.rows[p.width:], x)
	for j := p.Stride - lane; j >= 0; j -= lane {
		end := min(j+lane, p.width)
		for i := end - 1; i >= j; i-- {
			v, row := own[i], p.Data[i*p.Stride:]
			for k := j; k < i; k++ {
				own[k] -= row[k] * v
			}
			x[p.first+i] = v
		}
		if j > 0 {
			p.From(j).GatherMul(own[:j], p.rows[j:end], x)
		}
	}
}

func (s *supernodal) solve(x, inverse []float64) {
	for k := range s.panels {
		s.panels[k].forward(x, s.x)
	}
	for k := len(s.panels) - 1; k >= 0; k-- {
		s.panels[k].backward(x, s.x, inverse)
	}
}

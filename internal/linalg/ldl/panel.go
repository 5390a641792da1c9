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
	var corner dense.Corner
	for i := range end - begin {
		for k, l := range p.Row(begin + i)[begin : begin+i] {
			corner.Upper[k][i] = l
		}
		corner.Inverse[i] = inverse[begin+i]
	}
	p.From(end).SolveRows(begin, end, &corner)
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

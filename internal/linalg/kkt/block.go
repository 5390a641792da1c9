package kkt

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// block is many long columns on few rows, as a factor model has. They are eliminated like the short
// ones, but their part of ĀDĀᵀ is a dense product, and so all rows are joined.
type block struct {
	columns []int32
	chunks  []dense.Block       // A's entries in those columns, chunkWidth at a time
	sum     dense.Block         // its lower triangle takes the product
	rows    []int32             // 0, 1, 2, …
	part    [chunkWidth]float64 // of a vector by column
	product dense.Product
}

// chunkWidth keeps a strip of the product in the first-level cache.
const chunkWidth = 128

// newBlock returns the block of a's separable columns beyond the given length, or nil unless that costs less than
// to keep them. The costs are empirical, in scalar multiply-adds.
func newBlock(a *sparse.Matrix, isSeparable func(j int) bool, long int) *block {
	var columns []int32
	entries, keptCost := 0, 0.0
	for j := range a.Cols() {
		if length := int(a.Start[j+1] - a.Start[j]); length > long && isSeparable(j) {
			columns, entries = append(columns, int32(j)), entries+length
			keptCost += float64(length)*float64(length+100)/4 + 200
		}
	}
	const leastDensity = 0.125 // which bounds the memory
	m, count := float64(a.Rows), float64(len(columns))
	if count == 0 || count < m || float64(entries) < leastDensity*m*count || productWork(m, count) > keptCost {
		return nil
	}
	b := &block{columns: columns, rows: make([]int32, a.Rows), sum: zeroBlock(a.Rows, a.Rows)}
	for i := range b.rows {
		b.rows[i] = int32(i)
	}
	for done := 0; done < len(columns); done += chunkWidth {
		b.chunks = append(b.chunks, zeroBlock(a.Rows, min(chunkWidth, len(columns)-done)))
	}
	b.load(a)
	return b
}

func zeroBlock(rows, columns int) dense.Block {
	stride := dense.Padded(columns)
	return dense.Block{Data: make([]float64, rows*stride), Stride: stride}
}

// load copies the entries of a, which has the pattern that b was made for.
func (b *block) load(a *sparse.Matrix) {
	for k, j := range b.columns {
		chunk := b.chunks[k/chunkWidth]
		rows, values := a.Column(int(j))
		for p, i := range rows {
			chunk.Data[int(i)*chunk.Stride+k%chunkWidth] = values[p]
		}
	}
}

// work is the cost of assemble, in scalar multiply-adds. b may be nil.
func (b *block) work() float64 {
	if b == nil {
		return 0
	}
	return productWork(float64(len(b.rows)), float64(len(b.columns)))
}

func productWork(rows, columns float64) float64 { return columns * rows * (rows + 48) / 16 }

// assemble adds the block's part of −ĀDĀᵀ to the rows' diagonal and its magnitude to their noise, and stores
// the rest of it, as the first entries off the diagonal. It returns false if halted.
func (b *block) assemble(r *reduced, inverse []float64, halted func() bool) bool {
	clear(b.sum.Data)
	m, work := len(b.rows), 0
	for c, chunk := range b.chunks {
		d := b.gather(c, inverse)
		b.product.Subtract(b.sum, b.rows, b.rows, chunk, d)
		for k, dk := range d {
			for i := 0; dk < 0 && i < m; i++ { // the diagonal has these terms with the wrong sign for a magnitude
				r.Noise[i] -= 2 * dk * chunk.Row(i)[k] * chunk.Row(i)[k]
			}
		}
		if work += m * m * chunkWidth / 16; work > pollProducts {
			if work = 0; halted() {
				return false
			}
		}
	}
	off := r.Off
	for j := range m {
		r.Diagonal[j] += b.sum.Row(j)[j]
		r.Noise[j] -= b.sum.Row(j)[j]
		for i := j + 1; i < m; i++ {
			off[i-j-1] = b.sum.Row(i)[j]
		}
		off = off[m-j-1:]
	}
	return true
}

func (b *block) columnsOf(chunk int) []int32 {
	return b.columns[chunk*chunkWidth : min(len(b.columns), (chunk+1)*chunkWidth)]
}

// gather returns a chunk's part of v, padded with zeros.
func (b *block) gather(chunk int, v []float64) []float64 {
	part := b.part[:b.chunks[chunk].Stride]
	clear(part[len(dense.Gather(part, v, b.columnsOf(chunk))):])
	return part
}

// addMul adds factor·Ax to y, for the block's columns. b may be nil.
func (b *block) addMul(y []float64, factor float64, x []float64) {
	for c := 0; b != nil && c < len(b.chunks); c++ {
		part := b.gather(c, x)
		dense.Scale(-factor, part)
		b.chunks[c].ScatterMul(y, b.rows, part)
	}
}

// eachDot passes each column of the block, with its product with y, to use. b may be nil.
func (b *block) eachDot(y []float64, use func(j int32, dot float64)) {
	for c := 0; b != nil && c < len(b.chunks); c++ {
		negated := b.part[:b.chunks[c].Stride]
		clear(negated)
		b.chunks[c].GatherMul(negated, b.rows, y)
		for k, j := range b.columnsOf(c) {
			use(j, -negated[k])
		}
	}
}

package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// entry is a nonzero as one line sees it. Its twin is lines[cross][twin].
type entry struct {
	cross, twin int32
	value       float64
}

// matrix holds A twice, as a line for each column and then one for each row.
// Lines are unordered, so an entry is added or deleted in constant time.
type matrix struct {
	n     int32
	lines [][]entry
}

func newMatrix(a *sparse.Matrix) matrix {
	n := int32(a.Cols())
	lines := make([][]entry, a.Cols()+a.Rows)
	counts := make([]int32, 2*a.Rows)
	lengths, starts := counts[:a.Rows], counts[a.Rows:]
	for _, i := range a.Index {
		lengths[i]++
	}
	pool := make([]entry, 2*a.Nonzeros())
	byRows := pool[a.Nonzeros():]
	for i := 1; i < a.Rows; i++ {
		starts[i] = starts[i-1] + lengths[i-1]
	}
	clear(lengths)
	for j := range n {
		rows, values := a.Column(int(j))
		column := pool[a.Start[j]:a.Start[j]:a.Start[j+1]]
		for k, i := range rows {
			if values[k] != 0 {
				byRows[starts[i]+lengths[i]] = entry{j, int32(len(column)), values[k]}
				column = append(column, entry{n + i, lengths[i], values[k]})
				lengths[i]++
			}
		}
		lines[j] = column
	}
	for i, begin := range starts {
		end := begin + lengths[i]
		lines[int(n)+i] = byRows[begin:end:end]
	}
	return matrix{n, lines}
}

func (a *matrix) size() int32 { return int32(len(a.lines)) }

// detach deletes the twins of line v's entries.
func (a *matrix) detach(v int32) {
	for _, e := range a.lines[v] {
		a.cut(e.cross, e.twin)
	}
}

// cut deletes entry p of line v, but not its twin.
func (a *matrix) cut(v, p int32) {
	line := a.lines[v]
	last := len(line) - 1
	if moved := line[last]; int(p) != last {
		line[p] = moved
		a.lines[moved.cross][moved.twin].twin = p
	}
	a.lines[v] = a.lines[v][:last]
}

// find returns the position in line v of its entry on line w, or -1.
func (a *matrix) find(v, w int32) int32 {
	if len(a.lines[w]) < len(a.lines[v]) {
		for _, e := range a.lines[w] {
			if e.cross == v {
				return e.twin
			}
		}
		return -1
	}
	for p, e := range a.lines[v] {
		if e.cross == w {
			return int32(p)
		}
	}
	return -1
}

// subtract takes amount from the entry where lines v and w cross.
func (a *matrix) subtract(v, w int32, amount float64) {
	p := a.find(v, w)
	if p < 0 {
		a.lines[v] = append(a.lines[v], entry{w, int32(len(a.lines[w])), -amount})
		a.lines[w] = append(a.lines[w], entry{v, int32(len(a.lines[v]) - 1), -amount})
		return
	}
	e := &a.lines[v][p]
	e.value = difference(e.value, amount)
	a.lines[w][e.twin].value = e.value
	if e.value == 0 {
		a.cut(w, e.twin)
		a.cut(v, p)
	}
}

// largest returns the greatest magnitude in a line.
func largest(line []entry) float64 {
	size := 0.0
	for _, e := range line {
		if a := math.Abs(e.value); a > size {
			size = a
		}
	}
	return size
}

// dot returns the product of a line with a vector by variables.
func dot(line []entry, x []float64) float64 {
	sum := 0.0
	for _, e := range line {
		sum += e.value * x[e.cross]
	}
	return sum
}

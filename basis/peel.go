package basis

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// mostGrowth bounds the product of the multipliers along a chain of singletons that
// miss choiceThreshold. It is empirical.
const mostGrowth = 10

// peeling takes those pivots of Choose that need no arithmetic: a candidate that has
// one entry in the open rows, and a row that has one candidate. On most models
// that leaves little to eliminate.
type peeling struct {
	matrix *sparse.Matrix
	weight []float64

	chosen    []int32   // by row: its variable, or -1
	start     []int32   // by row, into variables
	variables []int32   // the candidates of each row
	inRow     []int32   // by row: the candidates left; 0 once it is closed
	largest   []float64 // by row: its largest weighted entry
	inColumn  []int32   // by variable: its open rows; 0 unless it is still a candidate

	// growth[j]+1 bounds how much the pivots so far magnify a move of variable j.
	growth []float32

	columnSingletons, rowSingletons []int32
}

func newPeeling(matrix *sparse.Matrix, weight []float64) *peeling {
	m, size := matrix.Rows, len(weight)
	slab := make([]int32, 4*m+1+2*size)
	p := &peeling{
		matrix: matrix, weight: weight, largest: make([]float64, m), growth: make([]float32, size),
		chosen: reuse.Carve(&slab, m), start: reuse.Carve(&slab, m+1), inRow: reuse.Carve(&slab, m), inColumn: reuse.Carve(&slab, size),
		rowSingletons: reuse.Carve(&slab, m)[:0], columnSingletons: slab[:0],
	}
	p.count()
	p.variables = make([]int32, p.start[m])
	for j, count := range p.inColumn {
		for _, i := range matrix.Index[matrix.Start[j]:][:count] {
			p.start[i]--
			p.variables[p.start[i]] = int32(j)
		}
	}
	return p
}

// count measures the rows and columns, and leaves the end of each row in start.
func (p *peeling) count() {
	for j, w := range p.weight {
		if !(w > 0) {
			continue
		}
		p.measure(j)
		rows, _ := p.matrix.Column(j)
		for _, i := range rows {
			p.inRow[i]++
		}
		p.inColumn[j] = int32(len(rows))
		if len(rows) == 1 {
			p.columnSingletons = append(p.columnSingletons, int32(j))
		}
	}
	end := int32(0)
	for i, count := range p.inRow {
		end += count
		p.start[i], p.chosen[i] = end, -1
		if count == 1 {
			p.rowSingletons = append(p.rowSingletons, int32(i))
		}
	}
	p.start[len(p.inRow)] = end
}

func (p *peeling) measure(j int) {
	rows, values := p.matrix.Column(j)
	for k, i := range rows {
		if size := p.weight[j] * math.Abs(values[k]); size > p.largest[i] {
			p.largest[i] = size
		}
	}
}

func (p *peeling) row(i int32) []int32 { return p.variables[p.start[i]:p.start[i+1]] }

// run takes the pivots that pass the threshold before any that rely on mostGrowth.
func (p *peeling) run() {
	for next := 0; next < len(p.rowSingletons); next++ {
		p.takeRow(p.rowSingletons[next])
	}
	if len(p.rowSingletons) > 0 {
		p.remeasure()
	}
	for strict, loose := 0, 0; loose < len(p.columnSingletons); {
		if strict < len(p.columnSingletons) {
			p.takeColumn(p.columnSingletons[strict], 0)
			strict++
		} else {
			p.takeColumn(p.columnSingletons[loose], mostGrowth)
			loose++
		}
	}
}

// isOpen reports whether row i has no pivot yet, and may get one.
func (p *peeling) isOpen(i int32) bool { return p.inRow[i] > 0 }

// takeRow pivots on the only candidate of row i, unless its entry is negligible.
func (p *peeling) takeRow(i int32) {
	for _, j := range p.row(i) {
		if p.inColumn[j] == 0 {
			continue
		}
		rows, values := p.matrix.Column(int(j))
		if pivot := values[slices.Index(rows, i)]; !(p.weight[j]*math.Abs(pivot) > choiceRankTolerance*p.largest[i]) {
			continue
		}
		p.chosen[i], p.inColumn[j] = j, 0
		for _, other := range rows {
			p.inRow[other]--
			if p.inRow[other] == 1 {
				p.rowSingletons = append(p.rowSingletons, other)
			}
		}
	}
}

// remeasure finds the rows' largest entries among the candidates that are left, and
// closes the rows in which those are negligible.
func (p *peeling) remeasure() {
	before := p.largest
	p.largest = make([]float64, len(before))
	for j, count := range p.inColumn {
		if count > 0 {
			p.measure(j)
		}
	}
	for i, size := range p.largest {
		if p.isOpen(int32(i)) && !(size > choiceRankTolerance*before[i]) {
			p.close(int32(i), 0)
		}
	}
}

// takeColumn pivots on the only open entry of variable j, if that passes the
// threshold or keeps the growth within limit.
func (p *peeling) takeColumn(j int32, limit float64) {
	if p.inColumn[j] != 1 {
		return
	}
	rows, values := p.matrix.Column(int(j))
	k := slices.IndexFunc(rows, p.isOpen)
	multiplier := p.largest[rows[k]] / (p.weight[j] * math.Abs(values[k]))
	if growth := multiplier * float64(1+p.growth[j]); multiplier*choiceThreshold <= 1 || growth <= limit {
		p.chosen[rows[k]] = j
		p.close(rows[k], float32(min(growth, mostGrowth)-1))
	}
}

// close takes row i away from its candidates, whose moves it magnifies by 1+growth.
func (p *peeling) close(i int32, growth float32) {
	p.inRow[i] = 0
	for _, j := range p.row(i) {
		if p.inColumn[j] == 0 {
			continue
		}
		if growth > p.growth[j] {
			p.growth[j] = growth
		}
		p.inColumn[j]--
		if p.inColumn[j] == 1 {
			p.columnSingletons = append(p.columnSingletons, j)
		}
	}
}

// rest returns what is left, or nil for nothing. It uses up the peeling.
func (p *peeling) rest() *remainder {
	rows, candidates := p.rowSingletons[:0], p.columnSingletons[:0]
	next, entries := p.start, int32(0)
	for i, count := range p.inRow {
		if count > 0 {
			rows, next[i] = append(rows, int32(i)), entries
			entries += count
		}
	}
	if entries == 0 {
		return nil
	}
	transpose := &sparse.Matrix{Start: make([]int32, len(rows)+1), Index: p.variables[:entries], Value: make([]float64, entries)}
	for j, count := range p.inColumn {
		if count == 0 {
			continue
		}
		index, values := p.matrix.Column(j)
		for k, i := range index {
			if p.isOpen(i) {
				transpose.Index[next[i]], transpose.Value[next[i]] = int32(len(candidates)), p.weight[j]*values[k]
				next[i]++
			}
		}
		candidates = append(candidates, int32(j))
	}
	for k, i := range rows {
		transpose.Start[k+1] = next[i]
	}
	transpose.Rows = len(candidates)
	return &remainder{transpose, rows, candidates}
}

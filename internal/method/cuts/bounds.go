package cuts

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// side tells a lower bound from an upper one.
type side uint8

const (
	below side = iota
	above
)

// sign is that of x − bound at a feasible x.
func (s side) sign() float64 { return 1 - 2*float64(s) }

// tighter returns the tighter of two bounds.
func (s side) tighter(a, b float64) float64 {
	if (a < b) == (s == above) {
		return a
	}
	return b
}

// bound is the function constant + slope·x[integer]. A simple bound has no slope.
type bound struct {
	integer         int32
	constant, slope float64
}

// linearBound is a variable bound: a bound on a column that depends on an integer column.
type linearBound struct {
	column int32
	side   side
	bound
}

// switchedBound is a bound on a column for each value of a binary one. One may be infinite.
type switchedBound struct {
	column, binary int32
	side           side
	when           [2]float64
}

// linear returns the line through b's two bounds, once they are no weaker than the simple one.
func (b *switchedBound) linear(simple float64) (_ linearBound, ok bool) {
	off, on := b.side.tighter(b.when[0], simple), b.side.tighter(b.when[1], simple)
	return linearBound{b.column, b.side, bound{b.binary, off, on - off}}, on != off && math.Abs(on)+math.Abs(off) < vastBound
}

// vastBound is the magnitude from which a variable bound would drown its row in rounding errors.
const vastBound = 1e9

// variableBounds gathers the bounds that the implications and the rows of two columns give.
func variableBounds(p *mip.Problem, implied []mip.Implication) (switched []switchedBound, linear []linearBound) {
	switched = make([]switchedBound, 0, len(implied))
	for _, im := range implied {
		switched = append(switched, switchedBy(im))
	}
	for _, row := range p.Rows {
		for b := range boundsIn(row, p.Integer) {
			if p.IsBinary(b.integer) {
				switched = append(switched, switchedBound{b.column, b.integer, b.side, [2]float64{b.constant, b.constant + b.slope}})
			} else if math.Abs(b.constant)+math.Abs(b.slope) < vastBound {
				linear = append(linear, b)
			}
		}
	}
	return mergeSwitched(switched), linear
}

func switchedBy(im mip.Implication) switchedBound {
	b := switchedBound{column: im.Then.Column, binary: im.If.Column()}
	if im.Then.IsUpper {
		b.side = above
	}
	b.when[im.If&1], b.when[im.If.Not()&1] = im.Then.Value, -b.side.sign()*math.Inf(1)
	return b
}

// boundsIn yields the variable bounds of a row that has one continuous and one integer column.
func boundsIn(row *mip.Row, integer []bool) func(yield func(linearBound) bool) {
	return func(yield func(linearBound) bool) {
		if !isVariableBound(row, integer) {
			return
		}
		x, y := 0, 1
		if integer[row.Index[0]] {
			x, y = 1, 0
		}
		a := row.Value[x]
		for s, limit := range [2]float64{row.Lower, row.Upper} {
			b := linearBound{row.Index[x], side(s), bound{row.Index[y], limit / a, -row.Value[y] / a}}
			if a < 0 {
				b.side ^= 1
			}
			if !math.IsInf(limit, 0) && !yield(b) {
				return
			}
		}
	}
}

func isVariableBound(row *mip.Row, integer []bool) bool {
	return len(row.Index) == 2 && integer[row.Index[0]] != integer[row.Index[1]]
}

// mergeSwitched leaves one bound for each column, side and binary.
func mergeSwitched(all []switchedBound) []switchedBound {
	order := func(a, b switchedBound) int {
		return cmp.Or(int(a.column-b.column), int(a.binary-b.binary), int(a.side)-int(b.side))
	}
	all = mip.SortedByKey(all, func(b switchedBound) int32 { return b.column }, order)
	merged := all[:0]
	for _, b := range all {
		if len(merged) == 0 || order(merged[len(merged)-1], b) != 0 {
			merged = append(merged, b)
		}
		last := &merged[len(merged)-1]
		last.when = [2]float64{b.side.tighter(last.when[0], b.when[0]), b.side.tighter(last.when[1], b.when[1])}
	}
	return merged
}

package convex

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// linear is an affine function of the formulation's columns.
type linear struct {
	constant float64
	entries  []entry // by rising column, without repeats or zeros, except between add and merged
}

type entry struct {
	column int32
	coef   float64
}

func columnTimes(j int32, coef float64) linear { return linear{entries: []entry{{j, coef}}} }

func (l *linear) add(c float64, m linear) {
	l.constant += c * m.constant
	for _, e := range m.entries {
		l.entries = append(l.entries, entry{e.column, c * e.coef})
	}
}

// merged returns the total of what has been added. It uses l up.
func (l linear) merged() linear {
	slices.SortStableFunc(l.entries, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	merged := l.entries[:0]
	for _, e := range l.entries {
		if last := len(merged) - 1; last >= 0 && merged[last].column == e.column {
			merged[last].coef += e.coef
		} else {
			merged = append(merged, e)
		}
	}
	return linear{l.constant, slices.DeleteFunc(merged, func(e entry) bool { return e.coef == 0 })}
}

func (l linear) times(c float64) linear {
	var product linear
	product.add(c, l)
	return product
}

func (l linear) minus(m linear) linear {
	difference := l.times(1)
	difference.add(-1, m)
	return difference.merged()
}

func (l linear) at(x []float64) float64 {
	v := l.constant
	for _, e := range l.entries {
		v += e.coef * x[e.column]
	}
	return v
}

func (l linear) span(box []interval) interval {
	s := point(l.constant)
	for _, e := range l.entries {
		s = s.plus(box[e.column].times(e.coef))
	}
	return s
}

// within returns the row that keeps l within bounds.
func (l linear) within(bounds interval) *mip.Row {
	r := &mip.Row{Index: make([]int32, len(l.entries)), Value: make([]float64, len(l.entries))}
	r.Lower, r.Upper = bounds.lo-l.constant, bounds.hi-l.constant
	for k, e := range l.entries {
		r.Index[k], r.Value[k] = e.column, e.coef
	}
	return r
}

// key is the same for equal functions.
func (l linear) key() string {
	key := appendNumber(nil, l.constant)
	for _, e := range l.entries {
		key = appendNumber(binary.AppendUvarint(key, uint64(e.column)), e.coef)
	}
	return string(key)
}

package expr

import "slices"

// Smoothing restates the kinks of an objective and of rows with extra columns. Where nothing gains by a larger
// max(a, b), a column t ≥ a, b can stand for it; likewise for |z|, and for a minimum. The arguments may be any.
type Smoothing struct {
	Graph     *Graph  // over the problem's columns, and then the extra ones
	Objective Value   // without its weight
	Rows      []Value // by output of the Vector
	Limits    []Value // further rows, each of which must be at most 0

	parts []smoothed
}

// smoothed is a tape with the nodes that have columns.
type smoothed struct {
	f     *Function
	kinks []int32
}

// Pressure says which ways a value can gain something, for the objective or for a row.
type Pressure uint8

// A value with both pressures, as in an equation, cannot be bounded in place of being computed.
const (
	Down Pressure = 1 << iota
	Up
)

func (p Pressure) times(c float64) Pressure { return Pressure(shape(p).times(c)) }

// Smooth restates f, which may be nil and is minimized with the given weight, and v, whose outputs
// are under the given pressures, for a problem of n columns. It returns nil if no kink can be restated.
func Smooth(n int, f *Function, weight float64, v *Vector, pressure func(output int) Pressure) *Smoothing {
	if !v.sum.hasKinks && (f == nil || !f.hasKinks) {
		return nil
	}
	s := &Smoothing{parts: []smoothed{{v.sum, v.sum.tape.boundableKinks(len(v.rows), v.terms, pressure)}}}
	if f != nil {
		kinks := f.tape.boundableKinks(1, func(int) []edge { return f.terms }, func(int) Pressure { return Down.times(weight) })
		s.parts = append(s.parts, smoothed{f, kinks})
	}
	if s.Columns() == 0 {
		return nil
	}
	s.Graph = NewGraph(n + s.Columns())
	values := s.include(s.parts[0], n)
	for r, constant := range v.constants {
		s.Rows = append(s.Rows, s.Graph.Sum(scaled(nil, v.terms(r), values)...).Plus(constant))
	}
	if f != nil {
		s.Objective = s.Graph.Sum(scaled(nil, f.terms, s.include(s.parts[1], n+len(s.parts[0].kinks)))...)
	}
	return s
}

// Columns returns the number of extra columns.
func (s *Smoothing) Columns() (count int) {
	for _, part := range s.parts {
		count += len(part.kinks)
	}
	return count
}

// boundableKinks passes the pressures on the outputs down the tape, and returns the kinks that are
// pressed one way only, and that the way of their convexity, in rising order.
func (t *tape) boundableKinks(outputs int, terms func(output int) []edge, pressure func(output int) Pressure) (kinks []int32) {
	on := make([]Pressure, t.ids())
	press := func(edges []edge, p Pressure) {
		for _, e := range edges {
			on[e.id] |= p.times(e.coef)
		}
	}
	for r := range outputs {
		press(terms(r), pressure(r))
	}
	for id := int32(t.ids() - 1); id >= t.vars; id-- {
		n, p := t.node(id), on[id]
		if p == Down && (n.op == Abs || n.op == maximum) || p == Up && n.op == minimum {
			kinks = append(kinks, id)
		}
		switch n.op {
		case identity, maximum, minimum, Exp: // which rise with their arguments, and are defined for all
		case quotient:
			p = p.times(n.param)
		default:
			p = Down | Up
		}
		press(t.arguments(n), p)
	}
	slices.Reverse(kinks)
	return kinks
}

// include adds a tape to the graph with its kinks as the columns from first on, and returns its values by id.
func (s *Smoothing) include(part smoothed, first int) []Value {
	g, t := s.Graph, &part.f.tape
	values := make([]Value, t.ids())
	for k, j := range part.f.columns {
		values[k] = Var(int(j))
	}
	var args []Value
	for id := t.vars; int(id) < t.ids(); id++ {
		n := t.node(id)
		args = scaled(args[:0], t.arguments(n), values)
		k, isKink := slices.BinarySearch(part.kinks, id)
		if !isKink {
			values[id] = g.replay(t, n, args)
			continue
		}
		values[id] = Var(first + k)
		if n.op == Abs {
			z := g.Sum(args...).Plus(n.shift)
			args = append(args[:0], z, z.Times(-1))
		}
		for _, arg := range args {
			excess := g.Sub(arg, values[id])
			if n.op == minimum {
				excess = excess.Times(-1)
			}
			s.Limits = append(s.Limits, excess)
		}
	}
	return values
}

// Extra returns the values of the extra columns at the problem's point x, or 0 for those that are undefined.
func (s *Smoothing) Extra(x []float64) (extra []float64) {
	for _, part := range s.parts {
		e := part.f.NewEvaluator()
		e.skipsCalls = true
		e.reach(values, part.f.Gather(x))
		for _, id := range part.kinks {
			if extra = append(extra, e.value[id]); notFinite(e.value[id]) {
				extra[len(extra)-1] = 0
			}
		}
	}
	return extra
}

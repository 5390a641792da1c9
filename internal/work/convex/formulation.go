package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// vast is the size from which a derived bound harms an LP more than it helps. It is empirical.
	vast = 1e8
	// longSum is the length from which an argument gets a column, so that its tangents are sparse. It is empirical.
	longSum = 3
)

var nonpositive = interval{-inf, 0}

// formulation is an extended formulation, but for the centres of its terms.
type formulation struct {
	problem     mip.Problem // without Terms
	terms       []*term
	box         []interval                  // by column: holds every lifted feasible point
	definitions []func(x []float64) float64 // by extra column: its value, from the earlier columns

	images map[*piece]linear // of the pieces so far
	sums   map[string]int32  // the columns that stand for linear functions, by their keys
	halted func() bool       // once true, pieces are left out
}

// formulate returns nil once halted.
func formulate(given *model.Model, c *certificate, halted func() bool) *formulation {
	if halted() {
		return nil
	}
	_, n := given.Size()
	f := &formulation{box: slices.Clone(c.box), images: map[*piece]linear{}, sums: map[string]int32{}, halted: halted}
	f.problem = mip.Problem{
		Rows: slices.Clone(c.rows), Lower: slices.Clone(given.Lower[:n]), Upper: slices.Clone(given.Upper[:n]),
		Cost: slices.Clone(given.Cost), Constant: given.Constant, Integer: make([]bool, n),
	}
	copy(f.problem.Integer, given.Integer)
	for _, condition := range c.domain {
		f.argument(condition)
	}
	f.addObjective(f.majorant(c.objective))
	for k, s := range c.sides {
		if halted() {
			return nil
		}
		if row := f.majorant(s.proof).within(nonpositive); k > 0 && c.sides[k-1].row == s.row {
			f.addRow(row)
		} else {
			f.problem.Rows[s.row] = row
		}
	}
	if halted() {
		return nil
	}
	f.excludePoles()
	f.images, f.sums = nil, nil
	return f
}

func (f *formulation) addObjective(l linear) {
	f.problem.Constant += l.constant
	for _, e := range l.entries {
		f.problem.Cost[e.column] += e.coef
	}
}

func (f *formulation) addRow(r *mip.Row) { f.problem.Rows = append(f.problem.Rows, r) }

// addColumn adds a continuous column, whose defining value lies in span.
func (f *formulation) addColumn(span interval, definition func(x []float64) float64) int32 {
	p, lower, upper := &f.problem, -inf, inf
	if math.Abs(span.lo) < vast {
		lower = span.lo
	}
	if math.Abs(span.hi) < vast {
		upper = span.hi
	}
	p.Lower, p.Upper, p.Cost, p.Integer = append(p.Lower, lower), append(p.Upper, upper), append(p.Cost, 0), append(p.Integer, false)
	f.box, f.definitions = append(f.box, span), append(f.definitions, definition)
	return int32(len(f.box) - 1)
}

// majorant returns a linear function that is at least the proof's function at each point
// of the formulation, and equals it at a lifted point.
func (f *formulation) majorant(s *proof) linear {
	l := linear{constant: s.affine.constant, entries: make([]entry, 0, len(s.affine.parts)+len(s.pieces))}
	for _, a := range s.affine.parts {
		l.entries = append(l.entries, entry{a.column, a.coef})
	}
	for _, w := range s.pieces {
		image, known := f.images[w.piece]
		if !known && !f.halted() {
			image = f.addPiece(w.piece, w.weight)
			f.images[w.piece] = image
		}
		l.add(w.weight, image)
	}
	return l.merged()
}

// addPiece returns the majorant of a piece. Its epigraph is that of weight times the piece,
// and so has the units of the row that uses it first.
func (f *formulation) addPiece(c *piece, weight float64) linear {
	args := make([]linear, len(c.args))
	for k, a := range c.args {
		if c.shape == greatest || c.shape == softMax {
			args[k] = f.majorant(a.proof)
		} else {
			args[k] = f.argument(a)
		}
	}
	switch c.shape {
	case greatest:
		return f.addMaximum(args, c.span)
	case norm:
		return f.addNorm(args, c.span)
	case softMax:
		return f.addLogSumExp(args, c.span)
	case vouched:
		return f.addTerm(compiledTerm(c.function, args, weight), c.span.times(weight)).times(1 / weight)
	}
	t := closedTerm(c.kernel, args, weight)
	if chord, ok := f.chord(t); ok {
		return chord.times(1 / weight)
	}
	return f.addTerm(t, c.span.times(weight)).times(1 / weight)
}

// argument returns a short linear function for an argument, and keeps it within the domain.
func (f *formulation) argument(a argument) linear {
	l := f.majorant(a.proof).times(a.sign)
	needsBound := a.isNonnegative && l.span(f.box).lo < 0
	if len(l.entries) >= longSum || needsBound && len(l.entries) != 1 {
		l = f.columnFor(l, a.span)
	}
	if needsBound {
		f.keepNonnegative(l)
	}
	return l
}

// columnFor returns a column that equals l, whose lifted values lie in span.
func (f *formulation) columnFor(l linear, span interval) linear {
	key := l.key()
	z, known := f.sums[key]
	if !known {
		z = f.addColumn(span, l.at)
		f.sums[key] = z
		f.addRow(l.minus(columnTimes(z, 1)).within(point(0)))
	}
	return columnTimes(z, 1)
}

// keepNonnegative bounds the one column of l.
func (f *formulation) keepNonnegative(l linear) {
	p, j, coef := &f.problem, l.entries[0].column, l.entries[0].coef
	root := 0 - l.constant/coef
	least, most := root, root
	if p.Integer[j] {
		least, most = math.Ceil(root-mip.Tolerance), math.Floor(root+mip.Tolerance)
	}
	switch {
	case coef > 0 && least > p.Upper[j], coef < 0 && most < p.Lower[j]:
		f.addRow(l.within(nonnegative)) // no point is left, which crossed bounds would not tell an LP
	case coef > 0:
		p.Lower[j], f.box[j].lo = max(p.Lower[j], least), f.box[j].clip(root)
	default:
		p.Upper[j], f.box[j].hi = min(p.Upper[j], most), f.box[j].clip(root)
	}
}

// chord returns the linear function that equals a term of one binary column at 0 and at 1.
func (f *formulation) chord(t *term) (l linear, ok bool) {
	if len(t.columns) != 1 || !f.problem.IsBinary(t.columns[0]) {
		return l, false
	}
	eval := t.newEval()
	atZero, atOne := eval(nil, []float64{0}), eval(nil, []float64{1})
	l = linear{atZero, []entry{{t.columns[0], atOne - atZero}}}
	return l.merged(), math.Abs(atZero) < vast && math.Abs(atOne) < vast
}

// addTerm returns the epigraph column of t, whose values lie in span.
func (f *formulation) addTerm(t *term, span interval) linear {
	t.epigraph = f.addColumn(span, t.valueAt)
	f.terms = append(f.terms, t)
	return columnTimes(t.epigraph, 1)
}

// columnOver returns a column whose defining value is a function of the arguments.
func (f *formulation) columnOver(args []linear, span interval, function func(z []float64) float64) linear {
	definition := func(x []float64) float64 {
		z := make([]float64, len(args))
		for k, l := range args {
			z[k] = l.at(x)
		}
		return function(z)
	}
	return columnTimes(f.addColumn(span, definition), 1)
}

func (f *formulation) addMaximum(args []linear, span interval) linear {
	t := f.columnOver(args, span, slices.Max)
	for _, l := range args {
		f.addRow(l.minus(t).within(nonpositive))
	}
	return t
}

// addNorm writes ‖u‖ ≤ t as Σ wᵢ ≤ t with uᵢ²/t ≤ wᵢ (Vielma, Dunning, Huchette
// and Lubin, "Extended formulations in mixed integer conic quadratic programming").
func (f *formulation) addNorm(args []linear, span interval) linear {
	t := f.columnOver(args, span, euclideanNorm)
	excess := t.times(-1)
	for _, u := range args {
		share := interval{0, u.span(f.box).abs().hi}
		excess.add(1, f.addTerm(closedTerm(coneShare, []linear{u, t}, 1), share))
	}
	f.addRow(excess.within(nonpositive))
	return t
}

// addLogSumExp writes log Σ exp(uᵢ) ≤ t as Σ exp(uᵢ − t) ≤ 1.
func (f *formulation) addLogSumExp(args []linear, span interval) linear {
	t := f.columnOver(args, span, logSumExp)
	excess := linear{constant: -1}
	for _, u := range args {
		exponent := u.minus(t)
		if len(exponent.entries) > 1 {
			exponent = f.columnFor(exponent, interval{min(exponent.span(f.box).lo, 0), 0})
		}
		excess.add(1, f.addTerm(closedTerm(expCurve.kernel(), []linear{exponent}, 1), interval{0, 1}))
	}
	f.addRow(excess.within(nonpositive))
	return t
}

func (f *formulation) givenColumns() int { return len(f.box) - len(f.definitions) }

// clip returns the point of the box that is nearest to x, by given column.
func (f *formulation) clip(x []float64) []float64 {
	clipped := make([]float64, f.givenColumns())
	for j := range clipped {
		clipped[j] = f.box[j].clip(x[j])
	}
	return clipped
}

func (f *formulation) lift(x []float64) []float64 {
	lifted := append(make([]float64, 0, len(f.box)), x[:f.givenColumns()]...)
	for _, definition := range f.definitions {
		lifted = append(lifted, definition(lifted))
	}
	return lifted
}

// Package presolve makes a model smaller before it is solved, and turns a
// solution of the smaller model into one of the original, with its basis.
//
// Rows are named by their slacks, so that v indexes all n+m variables, j and k
// columns, and i and r rows (from n up). Each reduction has a file, which also
// says how it is undone. Most follow Andersen and Andersen, "Presolving in
// linear programming".
package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// slackTolerance is the violation of a bound that a reduction may commit,
	// relative to the larger of 1 and the bound; far below the final check's.
	slackTolerance = 1e-9
	// roundoff is the relative size below which a difference is taken for zero.
	roundoff = 1e-13

	// Sweeps end after maxSweeps, or when one removes less than 1/sweepGain of
	// the variables. Both are empirical.
	maxSweeps = 12
	sweepGain = 100

	pollInterval = 1 << 16 // entries visited between two polls of the monitor
)

// reducer is a model under reduction.
type reducer struct {
	matrix
	lower, upper []float64 // by variable
	cost         []float64 // by column
	constant     float64
	curved       []bool // by column

	removed []bool // by variable; a curved column stays in the model, without entries
	left    int    // variables not removed
	*record

	queue  []int32 // variables that a reduction without search may now apply to
	queued []bool
	dirty  []bool // variables that have changed since a sweep last saw them

	activities []activity // by row, from 0
	scatter    []float64  // by variable; zero between uses

	monitor *model.Monitor
	work    int
	failed  bool // halted, or the model looks infeasible or unbounded
}

// Reduce returns a smaller model equivalent to p. It returns nil if nothing was
// gained, if the monitor halts, or if p looks infeasible or unbounded: the proof
// of that is left to a solve of p itself.
func Reduce(p *model.Model, monitor *model.Monitor) *Reduction {
	if monitor.Halted() {
		return nil
	}
	r := newReducer(p, monitor)
	r.simplify()
	r.sweep()
	if r.gains(r.dropImpliedRows, r.mergeDuplicates) {
		r.sweep()
	}
	r.gains(r.dropDependentRows)
	if r.failed || len(r.steps) == 0 {
		return nil
	}
	return r.reduction(p)
}

func newReducer(p *model.Model, monitor *model.Monitor) *reducer {
	m, n := p.Size()
	numbers, flags := make([]float64, 4*n+3*m), make([]bool, 3*(n+m))
	r := &reducer{
		matrix:     newMatrix(p.A),
		lower:      reuse.Copy(reuse.Carve(&numbers, n+m), p.Lower),
		upper:      reuse.Copy(reuse.Carve(&numbers, n+m), p.Upper),
		cost:       reuse.Copy(reuse.Carve(&numbers, n), p.Cost),
		scatter:    numbers,
		constant:   p.Constant,
		curved:     p.Curved(),
		removed:    reuse.Carve(&flags, n+m),
		queued:     reuse.Carve(&flags, n+m),
		dirty:      flags,
		left:       n + m,
		record:     newRecord(),
		queue:      make([]int32, 0, n+m),
		activities: make([]activity, m),
		monitor:    monitor,
	}
	for v := r.size() - 1; v >= 0; v-- {
		if r.lower[v] > r.upper[v] || r.lower[v] == inf || r.upper[v] == -inf {
			r.failed = true
		}
		r.touch(v)
	}
	return r
}

// simplify applies the reductions that need no search until none is left.
func (r *reducer) simplify() {
	for len(r.queue) > 0 && r.proceed(1) {
		v := r.queue[len(r.queue)-1]
		r.queue = r.queue[:len(r.queue)-1]
		r.queued[v] = false
		switch length := len(r.lines[v]); {
		case r.removed[v]:
		case v < r.n && r.isFixed(v):
			r.fixColumn(v, r.lower[v], atLower)
		case v < r.n && length == 0:
			r.dropEmptyColumn(v)
		case v < r.n:
		case length == 0:
			r.dropEmptyRow(v)
		case r.isFree(v):
			r.dropRow(v)
		case length == 1:
			r.dropSingletonRow(v)
		case length == 2 && r.isFixed(v):
			r.dropDoubleton(v)
		}
	}
}

// sweep applies the reductions that must look through rows and columns, while
// they pay.
func (r *reducer) sweep() {
	gained := r.gains(r.sweepRows, r.sweepColumns, r.fixByDualBounds)
	for pass := 1; gained && pass < maxSweeps; pass++ {
		gained = r.gains(r.sweepRows, r.sweepColumns)
	}
}

// gains runs some passes and reports whether they removed enough to look again.
func (r *reducer) gains(passes ...func()) bool {
	before := r.left
	for _, pass := range passes {
		if !r.failed && r.left > 0 {
			pass()
			r.simplify()
		}
	}
	return !r.failed && (before-r.left)*sweepGain > before
}

func (r *reducer) sweepRows() {
	for i := r.n; i < r.size(); i++ {
		if r.claim(i) {
			r.judgeActivity(i)
			r.simplify()
		}
	}
}

func (r *reducer) sweepColumns() {
	for j := range r.n {
		if !r.claim(j) || r.curved[j] {
			continue
		}
		if r.fixDominated(j) || r.substituteFree(j) || r.absorbSingleton(j) {
			r.simplify()
		}
	}
}

// claim reports whether a sweep should look at v, and notes that it has.
func (r *reducer) claim(v int32) bool {
	if !r.dirty[v] || r.removed[v] {
		return false
	}
	r.dirty[v] = false
	return r.proceed(len(r.lines[v]))
}

// proceed counts work and reports whether to go on.
func (r *reducer) proceed(work int) bool {
	if r.work += work; r.work > pollInterval {
		r.work = 0
		r.failed = r.failed || r.monitor.Halted()
	}
	return !r.failed
}

// touch notes that the entries, bounds or cost of v have changed.
func (r *reducer) touch(v int32) {
	r.dirty[v] = true
	if v >= r.n {
		r.activities[v-r.n].current = false
	}
	if !r.queued[v] && (len(r.lines[v]) <= 2 || r.isFixed(v) || r.isFree(v)) {
		r.queued[v] = true
		r.queue = append(r.queue, v)
	}
}

// setBounds changes the bounds of v, which bears on every line that crosses it.
func (r *reducer) setBounds(v int32, lower, upper float64) {
	r.lower[v], r.upper[v] = lower, upper
	r.touch(v)
	if v < r.n {
		for _, e := range r.lines[v] {
			r.touch(e.cross)
		}
	}
}

// shiftRow accounts for a constant term that has left row i.
func (r *reducer) shiftRow(i int32, term float64) {
	r.lower[i], r.upper[i] = difference(r.lower[i], term), difference(r.upper[i], term)
}

// remove takes v out of the model. Its line stays as it is now, for the undoing.
func (r *reducer) remove(v int32) {
	r.removed[v] = true
	r.left--
	r.detach(v)
	for _, e := range r.lines[v] {
		r.touch(e.cross)
	}
	r.work += len(r.lines[v])
}

func (r *reducer) isFixed(v int32) bool { return r.lower[v] == r.upper[v] }
func (r *reducer) isFree(v int32) bool  { return r.lower[v] == -inf && r.upper[v] == inf }

const huge = math.MaxFloat64

var inf = math.Inf(1)

// difference returns a − b, or zero if nothing but roundoff is left of it.
func difference(a, b float64) float64 {
	if d := a - b; !(math.Abs(d) < roundoff*math.Abs(b)) {
		return d
	}
	return 0
}

// slack returns how far a finite bound may be violated.
func slack(bound float64) float64 {
	if size := math.Abs(bound); size > 1 && size <= huge {
		return slackTolerance * size
	}
	return slackTolerance
}

// scaled returns the interval that factor·x covers for x in [lower, upper].
func scaled(factor, lower, upper float64) (float64, float64) {
	if factor < 0 {
		return factor * upper, factor * lower
	}
	return factor * lower, factor * upper
}

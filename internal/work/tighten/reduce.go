// Package tighten scales and presolves integer programs. The reductions follow Achterberg, Bixby, Gu,
// Rothberg and Weninger, "Presolve reductions in mixed integer programming".
//
// Each reduction keeps an optimal point, and each feasible point after it extends to one before it
// with the same objective and the same values in the columns that stay. So whatever has been proved
// of all feasible points remains true.
package tighten

import "github.com/rgsolve/rgsolve/internal/work/mip"

// Options adjusts Reduce.
type Options struct {
	// Probing is the work allowed for probing, in entries visited; 0 for none.
	Probing int
	// Halted, unless nil, is asked now and then whether to stop. The result is then valid, but less reduced.
	Halted func() bool
}

// Reduction is a presolved problem, and the way back from it.
type Reduction struct {
	Problem    *mip.Problem // nil if Infeasible
	Infeasible bool
	// Columns holds the given problem's column for each of Problem's, in rising order.
	// A continuous one may have become Integer.
	Columns      []int32
	Implications mip.Implications // of Problem, with the cliques of its rows
	Work         int              // entries visited

	postsolve
}

// Reduce presolves p, which should have been scaled. Columns of Terms and their epigraphs always stay.
func Reduce(p *mip.Problem, options Options) *Reduction {
	s := newPresolver(p, options.Halted)
	s.run(options.Probing)
	if s.infeasible {
		return &Reduction{Infeasible: true, Work: s.work}
	}
	return s.reduction(p.Terms)
}

// Limits on repetition. All are empirical: later rounds seldom repay their pass over the matrix.
const (
	maxRounds        = 12
	maxProbingRounds = 6
	leastProgress    = 0.005 // the changes, for each row and column, that earn another round
	renewal          = 0.1   // those that earn a costly pass another try
)

func (s *presolver) run(probing int) {
	s.sweep()
	// Derived bounds and integrality come late, since they stand in the way of substitutions.
	if s.changed(s.startBoundingContinuous, s.markImpliedIntegers) > 0 {
		s.sweep()
	}
	for round := 0; round < maxProbingRounds && probing > 0; round++ {
		changes := s.changed(func() { probing -= s.probe(probing) })
		if changes > 0 {
			s.sweep()
		}
		if !s.isProgress(changes) {
			break
		}
	}
	if s.changed(s.mergeCliques) > 0 {
		s.sweep()
	}
}

// sweep repeats the reductions that pass over the whole matrix while they make progress.
func (s *presolver) sweep() {
	s.settle()
	for range maxRounds {
		changes := s.changedIfDue(&s.parallelDue, s.mergeParallelRows)
		changes += s.changed(s.substituteColumns, s.strengthenDualBounds)
		changes += s.changedIfDue(&s.dominanceDue, s.fixDominatedColumns)
		if !s.isProgress(changes) {
			return
		}
	}
}

// changedIfDue runs a costly pass once the number of changes has reached due. If it then achieves
// little, it has to wait until much else has changed.
func (s *presolver) changedIfDue(due *int, pass func()) int {
	if s.changes < *due {
		return 0
	}
	changes := s.changed(pass)
	*due = s.changes
	if !s.isProgress(changes) {
		*due += int(renewal*float64(s.lines)) + 1
	}
	return changes
}

// changed runs the passes, follows up each, and returns the number of changes made.
func (s *presolver) changed(passes ...func()) int {
	before := s.changes
	for _, pass := range passes {
		if !s.stopped() {
			pass()
			s.settle()
		}
	}
	return s.changes - before
}

func (s *presolver) isProgress(changes int) bool {
	return float64(changes) > leastProgress*float64(s.lines)
}

// settle applies the reductions of single rows and columns until none is waiting.
func (s *presolver) settle() {
	for !s.stopped() {
		if j, ok := s.columnQueue.pop(); ok {
			s.reduceColumn(j)
		} else if !s.reduceWaitingRows() {
			return
		}
	}
}

// reduceWaitingRows visits the rows that are waiting now, and reports whether there were any.
func (s *presolver) reduceWaitingRows() bool {
	count := s.rowQueue.length
	for k := 0; k < count && !s.stopped(); k++ {
		i, _ := s.rowQueue.pop()
		s.reduceRow(i)
	}
	return count > 0
}

func (s *presolver) reduceRow(i int32) {
	r := &s.rows[i]
	if r.removed {
		return
	}
	s.rescale(i)
	s.measure(i)
	s.dropRedundantSides(i)
	if r.removed || s.infeasible {
		return
	}
	if r.size == 1 {
		s.turnIntoBounds(i)
		return
	}
	s.roundSides(i)
	s.tightenBounds(i)
	s.tightenCoefficients(i)
	if r.size == 2 && r.isEquation() {
		s.substituteDoubleton(i)
	}
}

func (s *presolver) reduceColumn(j int32) {
	c := &s.columns[j]
	if c.isMovable() {
		s.fixByLocks(j)
	}
	switch {
	case c.removed:
	case c.isFixed():
		s.removeFixed(j)
	case c.size == 1 && !c.protected:
		s.removeSlack(s.column(j)[0])
	}
}

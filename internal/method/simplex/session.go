package simplex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// Session is the linear relaxation of a scaled integer program, solved again and again while
// bounds change and cuts come and go. Its variables are the columns and then the rows' activities.
type Session struct {
	// Work grows roughly with the entries that have been visited.
	Work int

	tableau    tableau
	lp         model.Model
	monitor    *model.Monitor
	tolerances model.Tolerances

	rows []*mip.Row
	own  int                // the rows that are not cuts
	idle []int32            // by row: the solves since it was last binding
	held map[*mip.Row]int32 // the place of each cut in rows

	warm   bool // some solve has run
	priced bool // the tableau's d belongs to its basis and to the true costs

	objective, bound float64
	exact            []float64 // reduced costs straight from the multipliers
	proved           float64   // the value that they give
	saved            savepoint

	states  []basis.State // scratch
	next    []int32       // scratch, by column
	inverse []float64     // the packed row of B⁻¹
}

// tolerancesFor returns those for a scaled problem, which leave room below mip.Tolerance. A big M
// narrows the primal one: a binary that passed its bound by that much would switch nothing off.
func tolerancesFor(p *mip.Problem) model.Tolerances {
	const primal, finest, dual = 1e-7, 1e-10, 1e-6
	const ordinaryEntry = 128 // scaling leaves larger ones only beside entries 1e5 times smaller
	largest := float64(ordinaryEntry)
	for _, r := range p.Rows {
		for k, j := range r.Index {
			if size := math.Abs(r.Value[k]); size > largest && p.Integer[j] {
				largest = size
			}
		}
	}
	return model.Tolerances{Primal: max(finest, primal*ordinaryEntry/largest), Dual: dual}
}

// NewSession returns the relaxation of p without its Terms. The monitor counts and limits the iterations.
func NewSession(p *mip.Problem, monitor *model.Monitor) *Session {
	s := &Session{monitor: monitor, tolerances: tolerancesFor(p), own: len(p.Rows), held: map[*mip.Row]int32{}}
	s.lp = model.Model{A: new(sparse.Matrix), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), Cost: p.Cost, Constant: p.Constant}
	s.tableau.x, s.tableau.edgeWeights = make([]float64, len(p.Cost)), make([]float64, len(p.Cost))
	for _, r := range p.Rows {
		s.appendRow(r)
	}
	s.buildMatrix()
	s.tableau.basis = s.lp.NewBasis(false, monitor)
	s.reload()
	return s
}

// Rows returns the problem's rows, followed by the cuts.
func (s *Session) Rows() []*mip.Row { return s.rows }

// Cuts returns the rows that are cuts.
func (s *Session) Cuts() []*mip.Row { return s.rows[s.own:] }

// Values returns the variables of the last solve. The next call of any other method may change them.
func (s *Session) Values() []float64 { return s.tableau.x }

// ReducedCosts returns those of the last solve, by variable.
func (s *Session) ReducedCosts() []float64 { return s.tableau.d }

// IsBasic reports whether variable j is in the basis.
func (s *Session) IsBasic(j int) bool { return s.tableau.state[j] == basis.Basic }

// InverseRow returns the row of B⁻¹ of the basic variable j, after a solve. It is valid until the next call.
func (s *Session) InverseRow(j int) (rows []int32, weights []float64) {
	t := &s.tableau
	t.basis.Factors().SolveLeaving(t.basis.Position(j), t.rho)
	s.inverse = reuse.Sized(s.inverse, len(t.rho.Pattern))
	for k, i := range t.rho.Pattern {
		s.inverse[k] = t.rho.Values[i]
	}
	s.Work += 10 * len(s.inverse)
	return t.rho.Pattern, s.inverse
}

// SetBounds changes the bounds of column j.
func (s *Session) SetBounds(j int32, lower, upper float64) {
	s.lp.Lower[j], s.lp.Upper[j] = lower, upper
}

// SetCost changes the costs. The session keeps the slice, and must be told again if that changes.
func (s *Session) SetCost(cost []float64) { s.lp.Cost, s.priced = cost, false }

// AddCuts adds the cuts that the session does not hold yet, with their slacks basic.
func (s *Session) AddCuts(cuts []*mip.Row) {
	before := len(s.rows)
	s.appendCuts(cuts)
	if len(s.rows) > before {
		s.buildMatrix()
		s.tableau.basis.SetMatrix((*lu.Matrix)(s.lp.A))
		s.reload()
	}
}

func (s *Session) appendCuts(cuts []*mip.Row) {
	for _, cut := range cuts {
		if _, isHeld := s.held[cut]; !isHeld {
			s.held[cut] = int32(len(s.rows))
			s.appendRow(cut)
		}
	}
}

func (s *Session) appendRow(r *mip.Row) {
	t := &s.tableau
	s.rows, s.idle = append(s.rows, r), append(s.idle, 0)
	s.lp.Lower, s.lp.Upper = append(s.lp.Lower, r.Lower), append(s.lp.Upper, r.Upper)
	t.x, t.edgeWeights = append(t.x, 0), append(t.edgeWeights, 0)
}

// IdleCuts returns the number of cuts that have not been binding for more than so many solves.
func (s *Session) IdleCuts(solves int) (count int) {
	for i := s.own; i < len(s.rows); i++ {
		if s.isIdle(i, s.tableau.state, solves) {
			count++
		}
	}
	return count
}

func (s *Session) isIdle(i int, states []basis.State, solves int) bool {
	return int(s.idle[i]) > solves && states[len(s.lp.Cost)+i] == basis.Basic
}

// DropIdleCuts removes those cuts. The basis stays optimal, but a solve must follow.
func (s *Session) DropIdleCuts(solves int) {
	s.states = reuse.Copy(s.states, s.tableau.state)
	if s.compact(solves) {
		s.rebuild()
	}
}

// compact removes the idle cuts from all that is by row, s.states included, and reports whether there were any.
func (s *Session) compact(solves int) bool {
	t, n, kept := &s.tableau, len(s.lp.Cost), s.own
	for i := s.own; i < len(s.rows); i++ {
		cut := s.rows[i]
		if s.isIdle(i, s.states, solves) {
			delete(s.held, cut)
			continue
		}
		if kept < i {
			s.rows[kept], s.idle[kept], s.held[cut] = cut, s.idle[i], int32(kept)
			s.lp.Lower[n+kept], s.lp.Upper[n+kept] = cut.Lower, cut.Upper
			s.states[n+kept], t.edgeWeights[n+kept] = s.states[n+i], t.edgeWeights[n+i]
		}
		kept++
	}
	dropped := kept < len(s.rows)
	s.rows, s.idle, s.states = s.rows[:kept], s.idle[:kept], s.states[:n+kept]
	s.lp.Lower, s.lp.Upper, t.x, t.edgeWeights = s.lp.Lower[:n+kept], s.lp.Upper[:n+kept], t.x[:n+kept], t.edgeWeights[:n+kept]
	return dropped
}

// rebuild fits the matrix and the basis to the rows and to s.states.
func (s *Session) rebuild() {
	s.buildMatrix()
	s.tableau.basis.SetMatrix((*lu.Matrix)(s.lp.A))
	s.tableau.basis.Reset(s.states)
	s.reload()
}

func (s *Session) reload() {
	t := &s.tableau
	t.load(&s.lp, t.basis, t.x, s.tolerances, s.monitor)
	s.priced = false
}

// buildMatrix stores the rows by column, in the memory of the last matrix.
func (s *Session) buildMatrix() {
	a, n := s.lp.A, len(s.lp.Cost)
	a.Rows, a.Start = len(s.rows), reuse.Zeroed(a.Start, n+1)
	for _, r := range s.rows {
		for _, j := range r.Index {
			a.Start[j+1]++
		}
	}
	for j := range n {
		a.Start[j+1] += a.Start[j]
	}
	entries := int(a.Start[n])
	a.Index, a.Value, s.next = reuse.Sized(a.Index, entries), reuse.Sized(a.Value, entries), reuse.Copy(s.next, a.Start)
	for i, r := range s.rows {
		for k, j := range r.Index {
			p := s.next[j]
			a.Index[p], a.Value[p], s.next[j] = int32(i), r.Value[k], p+1
		}
	}
	s.Work += 6*entries + 4*len(s.lp.Lower)
}

// Basis is a partition that any session of the same problem can start from. It is immutable.
type Basis struct {
	states []byte     // of the columns and of the rows that are not cuts, four to a byte
	cuts   []*mip.Row // the binding ones
}

// Size returns roughly the bytes that b holds on to.
func (b *Basis) Size() int { return 64 + len(b.states) + 16*len(b.cuts) }

// Basis returns the present partition.
func (s *Session) Basis() *Basis {
	states := s.tableau.state
	lasting := len(s.lp.Cost) + s.own
	b := &Basis{states: make([]byte, (lasting+3)/4)}
	for j, state := range states[:lasting] {
		b.states[j>>2] |= byte(state) << (2 * (j & 3))
	}
	for k, state := range states[lasting:] {
		if state != basis.Basic {
			b.cuts = append(b.cuts, s.rows[s.own+k])
		}
	}
	return b
}

// SetBasis takes over a partition with the cuts that it needs. If that changes the rows anyway,
// it drops the other cuts.
func (s *Session) SetBasis(b *Basis) {
	n, before := len(s.lp.Cost), len(s.rows)
	s.warm = true
	s.appendCuts(b.cuts)
	s.states = reuse.Sized(s.states, n+len(s.rows))
	for j := range n + s.own {
		s.states[j] = basis.State(b.states[j>>2] >> (2 * (j & 3)) & 3)
	}
	for j := n + s.own; j < len(s.states); j++ {
		s.states[j] = basis.Basic
	}
	for _, cut := range b.cuts {
		s.states[n+int(s.held[cut])] = basis.AtUpper
	}
	if len(s.rows) > before {
		s.compact(-1)
		s.rebuild()
	} else if !s.tableau.basis.Reset(s.states) {
		s.priced = false
	}
}

// savepoint is what trial solves change.
type savepoint struct {
	states           []basis.State
	x, d, weights    []float64
	objective, bound float64
}

// Save remembers the end of the last solve, for trials that do not change the rows.
func (s *Session) Save() {
	t, p := &s.tableau, &s.saved
	p.states, p.x, p.d = reuse.Copy(p.states, t.state), reuse.Copy(p.x, t.x), reuse.Copy(p.d, t.d)
	p.weights, p.objective, p.bound = reuse.Copy(p.weights, t.edgeWeights), s.objective, s.bound
}

// Restore goes back there, but for the bounds. Only InverseRow needs a solve first.
func (s *Session) Restore() {
	t, p := &s.tableau, &s.saved
	t.basis.Reset(p.states)
	copy(t.x, p.x)
	copy(t.d, p.d)
	copy(t.edgeWeights, p.weights)
	if t.shifted {
		t.restoreCosts()
	}
	t.owners, t.dualUpdates = nil, 0
	s.objective, s.bound, s.priced = p.objective, p.bound, true
}

// Objective returns the objective where the last solve ended, which is an estimate unless that was optimal.
func (s *Session) Objective() float64 { return s.objective }

// Bound returns what the last solve has proved the objective to be at least: +∞ if it was infeasible.
func (s *Session) Bound() float64 { return s.bound }

var noBound = math.Inf(-1)

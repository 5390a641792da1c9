package tighten

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// Limits on probing, for each nonzero. All are empirical.
const (
	idleWork, leastIdleWork = 15, 100_000 // the work without a reduction after which it gives up
	implicationsPerEntry    = 2           // of each kind, since there can be quadratically many
)

// prober sets binary columns to each of their values, and sees what propagation makes of that
// (Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems").
// Its domain is that of a copy of the problem, with the presolver's numbers for the columns.
type prober struct {
	*presolver
	domain *mip.Domain
	graph  *conflictGraph

	outcomes [2][]outcome // by the value of the probed column
	position []int32      // by column, one more than its place in the outcomes being worked on; zero between uses
	defined  []bool       // by column, whether an equation that probing has added defines it
}

// outcome is the range that a probe leaves to a column.
type outcome struct {
	column int32
	limit  limits
}

// probe goes once through the binary columns, as far as the given work allows, and returns the work done.
func (s *presolver) probe(allowed int) int {
	start := s.work
	order := s.probingOrder()
	if len(order) == 0 || s.poll() {
		return 0
	}
	p := s.newProber()
	if p == nil {
		return 0
	}
	p.propagateGlobally()
	lastSuccess, patience := s.work, max(idleWork*s.nonzeros, leastIdleWork)
	for _, j := range order {
		if s.work-start > allowed || s.work-lastSuccess > patience || s.stopped() {
			break
		}
		changes, work := s.changes, s.work
		if s.columns[j].isBinary() && !p.domain.IsFixed(j) && !p.defined[j] {
			p.probeColumn(j)
		}
		s.work, p.domain.Work = s.work+p.domain.Work, 0
		s.workLimit += s.work - work
		if s.changes > changes {
			lastSuccess = s.work
		}
	}
	return s.work - start
}

// probingOrder returns the binary columns: first those probed least, and of them those in the most rows.
func (s *presolver) probingOrder() []int32 {
	if s.probes == nil {
		s.probes = make([]int32, len(s.columns))
	}
	var order []int32
	for j := range s.columns {
		if s.columns[j].isBinary() && s.columns[j].size > 0 {
			order = append(order, int32(j))
		}
	}
	slices.SortFunc(order, func(a, b int32) int {
		return cmp.Or(int(s.probes[a]-s.probes[b]), int(s.columns[b].size-s.columns[a].size), int(a-b))
	})
	return order
}

// newProber returns nil once halted.
func (s *presolver) newProber() *prober {
	n := len(s.columns)
	same := make(renumbering, n)
	copied := &mip.Problem{Lower: make([]float64, n), Upper: make([]float64, n), Cost: make([]float64, n), Integer: make([]bool, n)}
	for j := range s.columns {
		c := &s.columns[j]
		same[j], copied.Lower[j], copied.Upper[j], copied.Integer[j] = int32(j), c.limit.bound(lower), c.limit.bound(upper), c.integer
	}
	copied.Rows = s.liveRows(same)
	p := &prober{presolver: s, domain: mip.NewDomain(copied, copied.Matrix()), position: make([]int32, n), defined: make([]bool, n)}
	if s.poll() {
		return nil
	}
	p.graph = s.conflictGraph()
	if s.poll() {
		return nil
	}
	return p
}

func (p *prober) probeColumn(j int32) {
	p.probes[j]++
	for value, one := range [2]bool{false, true} {
		if l := mip.NewLiteral(j, one); !p.try(l, &p.outcomes[value]) {
			p.propagateGlobally(l.Not().Bound())
			return
		}
	}
	common := p.compareOutcomes(j)
	p.propagateGlobally(common...)
	p.noteImplications(mip.NewLiteral(j, false), p.outcomes[0])
	p.noteImplications(mip.NewLiteral(j, true), p.outcomes[1])
}

// try reports whether l can be true, and if so stores what follows for the other columns.
func (p *prober) try(l mip.Literal, outcomes *[]outcome) bool {
	mark := p.domain.Mark()
	defer p.domain.Undo(mark)
	p.domain.Tighten(l.Bound())
	if !p.domain.Propagate() {
		return false
	}
	list := (*outcomes)[:0]
	for _, change := range p.domain.Since(mark) {
		if k := change.Column; k != l.Column() && p.position[k] == 0 {
			list = append(list, outcome{k, p.limitsOf(k)})
			p.position[k] = int32(len(list))
		}
	}
	p.clearPositions(list)
	*outcomes = list
	if len(list) > 0 {
		p.liftRows(l)
	}
	return true
}

func (p *prober) limitsOf(j int32) limits {
	return limits{p.limitAt(j, upper), p.limitAt(j, lower)}
}

// limitAt returns the domain's limit on side d of column j.
func (p *prober) limitAt(j int32, d side) float64 {
	limit := p.domain.Upper[j]
	if d == lower {
		limit = -p.domain.Lower[j]
	}
	if p.columns[j].integer {
		return limit
	}
	return snapped(limit)
}

// snapped takes the rounding error off a bound that the domain has derived, if that leaves a short number.
func snapped(limit float64) float64 {
	const grid = 1 << 20
	if short := math.RoundToEven(limit*grid) / grid; math.Abs(limit-short) <= 10*roundoff {
		return short
	}
	return limit
}

func (p *prober) clearPositions(outcomes []outcome) {
	for _, o := range outcomes {
		p.position[o.column] = 0
	}
}

// propagateGlobally imposes bounds that hold everywhere, and hands what follows to the presolver.
func (p *prober) propagateGlobally(bounds ...mip.Bound) {
	mark := p.domain.Mark()
	for _, b := range bounds {
		p.domain.Tighten(b)
	}
	if !p.domain.Propagate() {
		p.infeasible = true
		return
	}
	for _, change := range p.domain.Since(mark) {
		d, _ := limitOf(change.Bound)
		p.offer(change.Column, d, p.limitAt(change.Column, d))
	}
}

// compareOutcomes returns the bounds that hold for both values of column j, and ties to j the columns that both fix.
func (p *prober) compareOutcomes(j int32) (common []mip.Bound) {
	for k, o := range p.outcomes[0] {
		p.position[o.column] = int32(k + 1)
	}
	for _, one := range p.outcomes[1] {
		k := one.column
		if p.position[k] == 0 {
			continue
		}
		zero, now := p.outcomes[0][p.position[k]-1], p.limitsOf(k)
		for _, d := range bothSides {
			if limit := max(zero.limit[d], one.limit[d]); limit < now[d] {
				common = append(common, mip.Bound{Column: k, IsUpper: d == upper, Value: d.sign()*limit + 0})
			}
		}
		if zero.limit.width() == 0 && one.limit.width() == 0 {
			p.tie(k, j, zero.limit[upper], one.limit[upper])
		}
	}
	p.clearPositions(p.outcomes[0])
	return common
}

// tie adds the equation x[k] = atZero + (atOne − atZero)·x[j], by which one of the two will be substituted.
func (p *prober) tie(k, j int32, atZero, atOne float64) {
	slope := math.Abs(atOne - atZero)
	if p.defined[k] || !p.columns[k].isMovable() || slope < leastWidth || slope*leastPivot > 1 {
		return
	}
	i := p.addRow(limits{atZero, -atZero})
	p.insert(i, k, 1)
	p.insert(i, j, atZero-atOne)
	p.defined[k] = true
}

// noteImplications keeps the outcomes of l that no clique has told already.
func (p *prober) noteImplications(l mip.Literal, outcomes []outcome) {
	if len(outcomes) == 0 {
		return
	}
	p.graph.markNeighbours(l)
	allowed := implicationsPerEntry * p.nonzeros
	for _, o := range outcomes {
		c := &p.columns[o.column]
		switch {
		case p.defined[o.column]:
		case c.isBinary() && o.limit.width() == 0:
			if other := mip.NewLiteral(o.column, o.limit[upper] == 0); !p.graph.isMarked(other) && len(p.implied.Cliques) < allowed {
				p.addConflict(l, other)
			}
		case len(p.implied.Bounds) < allowed:
			p.noteBounds(l, o)
		}
	}
}

func (p *prober) addConflict(a, b mip.Literal) {
	pair := []mip.Literal{a, b}
	p.implied.Cliques = append(p.implied.Cliques, pair)
	p.graph.cliques = append(p.graph.cliques, clique{literals: pair, packing: absent})
	p.graph.link(int32(len(p.graph.cliques)-1), pair)
}

func (p *prober) noteBounds(l mip.Literal, o outcome) {
	for _, d := range bothSides {
		if o.limit[d] < p.columns[o.column].limit[d] && math.Abs(o.limit[d]) <= largestBound {
			then := mip.Bound{Column: o.column, IsUpper: d == upper, Value: o.limit.bound(d)}
			p.implied.Bounds = append(p.implied.Bounds, mip.Implication{If: l, Then: then})
		}
	}
}

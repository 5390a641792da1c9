package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// program is a model whose functions are forms.
type program struct {
	reader
	given     Source
	assumed   bool
	rows      []*mip.Row // the linear part of each
	objective form       // without Cost and Constant
	nonlinear []form     // the activities of the rows that given.Rows lists
	isCurved  []bool     // by column: Q, F or G depends on it
}

// certificate is a convex program that is equivalent to a model.
type certificate struct {
	box       []interval
	rows      []*mip.Row // the given ones; those that are nonlinear are free and empty
	objective *proof     // to be added to Cost and Constant
	sides     []side
	domain    []argument // each is not negative

	diagonalTaken float64 // from the objective; see pool
}

// side is the inequality proof ≤ 0, which stands for one bound of a row.
type side struct {
	*proof
	row int32
}

func newProgram(given Source, assumed bool, halted func() bool) *program {
	_, n := given.Size()
	p := &program{given: given, assumed: assumed, rows: mip.RowsOf(given.A, given.Lower[n:], given.Upper[n:]), isCurved: given.Curved()}
	p.reader = reader{pool: newPool(p.impliedBounds(), halted), lower: given.Lower, upper: given.Upper}
	p.isSwitched = p.switchedColumns()
	var objective summation
	if given.Q != nil && p.poll() {
		objective.add(1, p.blocksOf(given.Q, p.Column))
	}
	if given.F != nil && p.poll() {
		objective.add(given.F.Weight, expr.Interpret(given.Objective, &p.reader))
	}
	p.objective = objective.form()
	if given.G != nil && p.poll() {
		p.readRows()
	}
	return p
}

func (p *program) nonlinearRows() []int32 {
	if p.given.G == nil {
		return nil
	}
	return p.given.Rows.Rows()
}

// linearRows returns the rows, with those that are nonlinear left free and empty.
func (p *program) linearRows() []*mip.Row {
	rows := slices.Clone(p.rows)
	for _, i := range p.nonlinearRows() {
		rows[i] = &mip.Row{Lower: -inf, Upper: inf}
	}
	return rows
}

// impliedBounds returns the columns' bounds, tightened by the linear rows without regard to integrality.
func (p *program) impliedBounds() []interval {
	_, n := p.given.Size()
	lower, upper := p.given.Lower[:n], p.given.Upper[:n]
	if !p.given.IsLinear() {
		relaxation := &mip.Problem{Rows: p.linearRows(), Lower: lower, Upper: upper, Cost: p.given.Cost, Integer: make([]bool, n)}
		if d := mip.NewDomain(relaxation, relaxation.Matrix()); d.Propagate() {
			lower, upper = d.Lower, d.Upper
		}
	}
	box := make([]interval, n)
	for j := range box {
		box[j] = hull(lower[j], upper[j])
	}
	return box
}

func (p *program) readRows() {
	const rowsPerPoll = 1024
	p.nonlinear = expr.InterpretRows(p.given.Rows, &p.reader)
	for r, i := range p.nonlinearRows() {
		if r%rowsPerPoll == 0 && !p.poll() {
			return
		}
		var activity summation
		activity.add(1, p.nonlinear[r])
		for k, j := range p.rows[i].Index {
			activity.add(p.rows[i].Value[k], p.Column(j))
		}
		p.nonlinear[r] = activity.form()
	}
	for _, j := range p.given.Rows.Columns() {
		p.isCurved[j] = true
	}
}

func (p *program) largestBlock() int {
	parts := slices.DeleteFunc(slices.Clone(p.objective.parts), func(a part) bool { return a.kind == variable })
	if !areQuadratic(parts) {
		return 0
	}
	largest := 0
	for _, group := range p.components(parts) {
		if size := len(p.columnsOf(group)); size > 1 {
			largest = max(largest, size)
		}
	}
	return largest
}

// certify returns nil if the model is neither proved nor assumed to be convex in a way that can be formulated.
func (p *program) certify() *certificate {
	if p.gaveUp {
		return nil
	}
	c := &certificate{box: p.box, rows: p.linearRows()}
	if !p.proveDomain(c) && !p.assumed {
		return nil
	}
	c.objective = p.prove(p.objective)
	c.diagonalTaken = p.diagonalTaken
	if c.objective == nil && p.assumed && p.objective.isDefined() {
		c.objective = p.assume(p.objective)
	}
	if c.objective == nil {
		return nil
	}
	for r, i := range p.nonlinearRows() {
		if !p.certifyRow(c, i, p.nonlinear[r]) {
			return nil
		}
	}
	if p.gaveUp {
		return nil
	}
	return c
}

// proveDomain reports whether the model is defined on a convex set, and records the convex conditions.
func (p *program) proveDomain(c *certificate) bool {
	if p.hasBranches {
		return false
	}
	isConvex := !p.isObscure
	for _, need := range p.conditions {
		if concave := p.argument(need.f, -1, true); concave.proof != nil {
			c.domain = append(c.domain, concave)
		} else if squares, ok := p.sumOfSquares(need.f); !ok || need.isStrict && squares.constant == 0 {
			isConvex = false
		}
	}
	return isConvex
}

// certifyRow adds the sides of a nonlinear row, and reports whether they are convex.
func (p *program) certifyRow(c *certificate, i int32, activity form) bool {
	if !activity.isDefined() {
		return false
	}
	if row := p.rows[i]; !(row.Lower <= row.Upper && row.Lower < inf && row.Upper > -inf) {
		c.sides = append(c.sides, side{&proof{affine: summation{constant: 1}}, i})
		return true
	}
	sides := p.bindingSides(p.rows[i], activity)
	for _, g := range sides {
		s := p.proveInequality(g)
		if s == nil && p.assumed && len(sides) == 1 {
			s = p.assume(g)
		}
		if s == nil {
			return false
		}
		c.sides = append(c.sides, side{s, i})
	}
	return true
}

// bindingSides returns the inequalities g ≤ 0 of a row that can matter at an optimum.
func (p *program) bindingSides(row *mip.Row, activity form) (sides []form) {
	span := activity.span()
	if span.lo < row.Lower {
		sides = append(sides, activity.times(-1).plus(row.Lower))
	}
	if span.hi > row.Upper {
		sides = append(sides, activity.plus(-row.Upper))
	}
	for _, g := range sides {
		if len(sides) == 2 && p.isPushedAgainst(g) {
			return []form{g}
		}
	}
	return sides
}

// isPushedAgainst reports whether g = 0 at every optimum under g ≤ 0, because the
// objective gains by a column that raises g and that nothing else holds back.
func (p *program) isPushedAgainst(g form) bool {
	for k, a := range g.parts {
		if a.kind != variable || !p.isLinearSingleton(a.column) || p.given.Cost[a.column]*a.coef >= 0 {
			continue
		}
		bounds := interval{p.given.Lower[a.column], p.given.Upper[a.column]}
		reach := bounds.times(a.coef).hi
		if math.IsInf(reach, 1) || p.spend(len(g.parts)) && reach+g.without(k).span().lo >= 0 {
			return true
		}
	}
	return false
}

// isLinearSingleton reports whether column j is continuous, in no nonlinear term, and in one row only.
func (p *program) isLinearSingleton(j int32) bool {
	rows, _ := p.given.A.Column(int(j))
	return len(rows) == 1 && !p.isCurved[j] && (p.given.Integer == nil || !p.given.Integer[j])
}

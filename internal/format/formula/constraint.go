package formula

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// Constraint is Lower ≤ Body ≤ Upper.
type Constraint struct {
	Name         string // may be empty
	Lower, Upper float64
	Body         expr.Value
	Graph        *expr.Graph
}

// ReadConstraint reads "a <= b", "a >= b", "a = b" or "low <= a <= high", perhaps after "name:".
func ReadConstraint(formula string, model Model) (Constraint, error) {
	src := newSource(formula)
	p := parser{source: src, token: src.scan(0)}
	name, sides := p.label(), p.comparison()
	u := unroller{source: src, model: model, graph: expr.NewGraph(model.Columns)}
	if src.err != nil {
		return Constraint{}, src.err
	}
	c := u.constraint(sides)
	c.Name, c.Graph = name, u.graph
	return c, src.err
}

func (p *parser) label() string {
	if p.token.kind != nameToken && p.token.kind != quotedToken || !p.scan(p.token.end).is(":") {
		return ""
	}
	name := p.advance().text
	p.advance()
	return name
}

// comparison returns the two or three sides, each but the first with the comparison before it.
func (p *parser) comparison() []*tree {
	t := &tree{args: []*tree{p.chain(sumRank)}}
	for p.token.rank() == comparisonRank && len(t.args) < 3 {
		op := p.advance()
		switch {
		case op.text != "<=" && op.text != ">=" && op.text != "=":
			p.failf(op.begin, "a constraint takes <=, >= or =, and not %s", op.text)
		case len(t.args) == 2 && (op.text == "=" || op.text != t.args[1].op):
			p.failf(op.begin, "two comparisons must be both <= or both >=")
		}
		t.join(op, p.chain(sumRank))
	}
	switch {
	case len(t.args) == 1:
		p.unexpected("<=, >= or =")
	case p.token.kind != endToken:
		p.unexpected("an operator")
	}
	return t.args
}

// constraint takes a side that is a number for the bound, and otherwise compares left − right with 0.
func (u *unroller) constraint(sides []*tree) Constraint {
	c := Constraint{Lower: math.Inf(-1), Upper: math.Inf(1)}
	left, right, op := u.value(sides[0]), u.value(sides[1]), sides[1].op
	leftBound, leftIsNumber := left.Constant()
	rightBound, rightIsNumber := right.Constant()
	switch {
	case len(sides) == 3:
		last, lastIsNumber := u.value(sides[2]).Constant()
		if !leftIsNumber || !lastIsNumber {
			u.failf(sides[0].offset, "with two comparisons, the outer sides must not depend on a variable")
		}
		c.Body = right
		c.restrict(reversed(op), leftBound)
		c.restrict(op, last)
	case rightIsNumber:
		c.Body = left
		c.restrict(op, rightBound)
	case leftIsNumber:
		c.Body = right
		c.restrict(reversed(op), leftBound)
	default:
		c.Body = u.graph.Sub(left, right)
		c.restrict(op, 0)
	}
	if _, isNumber := c.Body.Constant(); isNumber {
		u.failf(sides[0].offset, "the constraint has no variable")
	}
	return c
}

// restrict applies "Body op bound".
func (c *Constraint) restrict(op string, bound float64) {
	if op != "<=" {
		c.Lower = bound
	}
	if op != ">=" {
		c.Upper = bound
	}
}

func reversed(op string) string {
	switch op {
	case "<=":
		return ">="
	case ">=":
		return "<="
	}
	return op
}

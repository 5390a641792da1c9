package convex

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// proof shows that a function is convex, by writing it as an affine form plus positive
// multiples of convex pieces. Where one is asked for, nil means that none was found.
type proof struct {
	affine summation
	pieces []weightedPiece
}

type weightedPiece struct {
	*piece
	weight float64
}

// piece is a convex function of its arguments. It rises in each that is convex and not affine,
// and falls in each that is concave and not affine.
type piece struct {
	shape    shape
	args     []argument
	span     interval
	kernel   kernel         // for closedForm
	function *expr.Function // for vouched
}

type shape uint8

const (
	closedForm shape = iota
	greatest         // the maximum of the arguments
	norm             // their Euclidean norm
	softMax          // the logarithm of the sum of their exponentials
	vouched          // a function that is only assumed to be convex; its arguments are columns
)

// argument is sign times a convex function.
type argument struct {
	*proof
	sign          float64
	span          interval
	isNonnegative bool // the piece is undefined where the argument is negative
}

// verdict remembers the search for a proof.
type verdict struct {
	proof   *proof
	reached bool
}

// add adds weight·q, for a positive weight, and reports whether q is a proof.
func (s *proof) add(weight float64, q *proof) bool {
	if q == nil {
		return false
	}
	s.affine.add(weight, form(q.affine))
	for _, w := range q.pieces {
		s.pieces = append(s.pieces, weightedPiece{w.piece, weight * w.weight})
	}
	return true
}

// asProof returns the piece alone, or nil if one of its arguments has no proof.
func (c *piece) asProof() *proof {
	for _, a := range c.args {
		if a.proof == nil {
			return nil
		}
	}
	return &proof{pieces: []weightedPiece{{c, 1}}}
}

// prove shows that f is convex: its quadratic parts together, and the others one by one.
func (p *pool) prove(f form) *proof {
	if !p.spend(len(f.parts)) || !f.isDefined() {
		return nil
	}
	s := &proof{affine: summation{constant: f.constant}}
	var quadratics []part
	for _, a := range f.parts {
		if a.isQuadratic() {
			quadratics = append(quadratics, a)
		} else if !p.addPart(s, a) {
			return nil
		}
	}
	for _, group := range p.components(quadratics) {
		squares, ok := p.semidefinite(group)
		if !ok {
			return nil
		}
		s.affine.constant += squares.constant
		for _, a := range squares.parts {
			if !p.addPart(s, a) {
				return nil
			}
		}
	}
	return s
}

// addPart adds a to s, and reports whether it is convex.
func (p *pool) addPart(s *proof, a part) bool {
	if a.kind == variable {
		s.affine.parts = append(s.affine.parts, a)
		return true
	}
	sign, v := 1.0, &a.proofs[0]
	if a.coef < 0 {
		sign, v = -1, &a.proofs[1]
	}
	if !v.reached {
		v.reached = true // so that rules which lead back here fail
		v.proof = p.proveAtom(a.atom, sign)
	}
	return v.proof != nil && p.spend(len(v.proof.pieces)+len(v.proof.affine.parts)) && s.add(math.Abs(a.coef), v.proof)
}

// proveAtom shows that sign·a is convex.
func (p *pool) proveAtom(a *atom, sign float64) *proof {
	rules := []func(*atom, float64) *proof{p.composition}
	switch a.kind {
	case maximum:
		return p.maximumOfConvex(a, sign)
	case logarithm:
		rules = []func(*atom, float64) *proof{p.logOfMonomial, p.composition, p.logOfSum}
	case monomial:
		rules = append(rules, p.powerOfNorm, p.fraction, p.geometricMean, p.powerOverProduct, p.perspective, p.logConvex, p.distributed)
	}
	for _, rule := range rules {
		if s := rule(a, sign); s != nil {
			return s
		}
	}
	return nil
}

// argument returns f for a piece that rises in it if direction is +1, and falls if that is −1.
// If it is 0, f must be affine.
func (p *pool) argument(f form, direction float64, isNonnegative bool) argument {
	a := argument{sign: direction, span: f.span(), isNonnegative: isNonnegative}
	switch {
	case f.isAffine() && f.isDefined():
		a.proof, a.sign = &proof{affine: summation(f)}, 1
	case direction != 0:
		a.proof = p.prove(f.times(direction))
	}
	return a
}

// composition is the rule for a curve of a convex or concave argument (Boyd and Vandenberghe,
// "Convex Optimization", section 3.2.4).
func (p *pool) composition(a *atom, sign float64) *proof {
	c, ok := curveOf(a)
	if !ok || c.curvature != sign {
		return nil
	}
	arg := p.argument(a.args[0], sign*c.direction(a.args[0].span()), c.isNonnegative)
	return (&piece{kernel: c.kernel(), args: []argument{arg}, span: a.span.times(sign)}).asProof()
}

func (p *pool) maximumOfConvex(a *atom, sign float64) *proof {
	if sign < 0 {
		return nil
	}
	c := &piece{shape: greatest, span: a.span}
	for _, f := range a.args {
		c.args = append(c.args, p.argument(f, 1, false))
	}
	return c.asProof()
}

// logOfMonomial takes the logarithm of a product factor by factor.
func (p *pool) logOfMonomial(a *atom, sign float64) *proof {
	coef, factors := factorize(a.args[0])
	if !a.args[0].isMultiple(monomial) || coef < 0 || !allNonnegative(factors) {
		return nil
	}
	return p.prove(p.logOfProduct(factors).plus(math.Log(coef)).times(sign))
}

// logOfSum is the rule for log Σ exp(f), with each f convex.
func (p *pool) logOfSum(a *atom, sign float64) *proof {
	sum := a.args[0]
	if sign < 0 || sum.constant < 0 || sum.constant == 0 && len(sum.parts) == 1 {
		return nil
	}
	c := &piece{shape: softMax, span: a.span}
	if sum.constant > 0 {
		c.args = append(c.args, p.argument(number(math.Log(sum.constant)), 1, false))
	}
	for _, summand := range sum.parts {
		if summand.coef < 0 || !isPositive(summand.form()) {
			return nil
		}
		c.args = append(c.args, p.argument(p.log(summand.form()).plus(math.Log(summand.coef)), 1, false))
	}
	return c.asProof()
}

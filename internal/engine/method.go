package engine

import (
	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Method is the name of an algorithm.
type Method string

// The methods that a user may name.
const (
	Auto       Method = "auto"
	Primal     Method = "primal"
	Dual       Method = "dual"
	Interior   Method = "interior"
	SQP        Method = "sqp"
	Newton     Method = "newton"
	BFGS       Method = "bfgs"
	LBFGS      Method = "lbfgs"
	CG         Method = "cg"
	RAlgorithm Method = "ralg"
	Bundle     Method = "bundle"
	Luksan     Method = "luksan"
	BestRitter Method = "best-ritter"
	DiscreteQN Method = "discrete-qn"
	ValuesOnly Method = "values-only"
)

// eitherSimplex is what Auto means for a linear program.
const eitherSimplex Method = "simplex"

func (m Method) isSimplex() bool { return m == Primal || m == Dual || m == eitherSimplex }

func (m Method) usesHessian() bool { return m == Auto || m == Newton || m == Interior || m == SQP }

func (m Method) takesKinks() bool { return m == RAlgorithm || m == Bundle }

func (m Method) isDifferenced() bool { return m == DiscreteQN || m == ValuesOnly }

// resolveMethod refuses a method that cannot take p, and narrows Auto as far as the
// kind of objective decides, and Interior to the method that finishes. It returns p in
// the form that the method needs.
func resolveMethod(p *model.Model, s *Settings) (*model.Model, error) {
	if s.Method == BestRitter || s.Method == CG {
		p = expandQuadratic(p, s)
	}
	hasGradient := p.F == nil || p.F.HasGradient
	refuse := func(reason string) (*model.Model, error) { return nil, &Refusal{s.Method, reason} }
	switch s.Method {
	case Auto:
		switch {
		case p.IsLinear():
			s.Method = eitherSimplex
		case s.Nonsmooth && p.F != nil:
			s.Method = methodForKinks(p)
		case !hasGradient:
			s.Method = DiscreteQN
		}
		if !hasGradient {
			s.memory = major.Adaptive
		}
	case Primal, Dual:
		if !p.IsLinear() {
			return refuse("the simplex method needs a linear objective; use auto")
		}
	case Interior:
		if !hasGradient {
			return refuse("it needs a gradient; give one, or use discrete-qn or auto")
		}
		if p.F != nil && p.F.Compiled && p.F.Hessian == nil {
			return refuse("the objective's Hessian is too dense to be formed; use newton or auto")
		}
		s.Method, s.viaInterior = Newton, true
		if p.IsLinear() {
			s.Method = eitherSimplex
		}
	case SQP:
		return refuse("the rows are all linear; use newton or auto")
	case BestRitter:
		if p.F != nil {
			return refuse("the objective is not quadratic; use luksan or auto")
		}
	case DiscreteQN, ValuesOnly:
	case LBFGS:
		if !hasGradient {
			s.Method, s.memory = DiscreteQN, major.Limited
		}
	default:
		if !hasGradient && !(s.Method.takesKinks() && s.Nonsmooth) {
			return refuse("it needs a gradient; give one, or use discrete-qn or auto")
		}
	}
	return p, nil
}

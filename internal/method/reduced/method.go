package reduced

import (
	"fmt"

	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
)

// Method is a rule for the direction of the superbasic variables.
type Method uint8

// The methods. QuasiNewton is BFGS for a small model, or for one that will be solved
// again while its superbasics are few, and otherwise LBFGS.
const (
	BFGS Method = iota
	LBFGS
	QuasiNewton
	CG
	Newton

	truncatedNewton // Newton, where it has only products with a large Hessian
)

var methodNames = [...]string{BFGS: "bfgs", LBFGS: "lbfgs", CG: "cg", Newton: "newton", truncatedNewton: "newton"}

// String returns the method's name on the command line.
func (m Method) String() string { return methodNames[m] }

const (
	// maxDense is the most superbasics that BFGS takes; its matrix then fills 200 MB.
	maxDense = 5000
	// fewSuperbasics is the most for which a dense matrix is chosen unasked.
	fewSuperbasics = 400
	// fewCurved is the most nonlinear variables of a model that counts as small.
	fewCurved = 100
)

// rule gives directions and follows the changes of the partition.
type rule interface {
	// direction sets p, over all variables, to a direction of descent in the null space.
	direction(p []float64, at *point) proposal
	// learn is told each step to the point, and the change of gradient along it.
	learn(at *point, step, change []float64)

	released(j int)
	fixed(j int)
	// exchanged is told that superbasic j has replaced a basic variable, which is
	// now at a bound and whose row of B⁻¹Ā was alpha.
	exchanged(at *point, j int, alpha []float64)
	// repartitioned is told that any number of states have changed.
	repartitioned()
	// forget drops whatever may have misled the last direction.
	forget()
}

// rules holds one of each, so that they keep their storage between runs.
type rules struct {
	newton    newtonRule
	bfgs      *bfgsRule
	truncated *truncatedRule
	lbfgs     *lbfgsRule
	cg        *cgRule
	linearCG  *linearCGRule
}

// proposal says how to search along a direction.
type proposal struct {
	first    float64            // the first step to try
	longest  float64            // unless zero, the longest
	accuracy float64            // of the line search
	bend     *curvature.Hessian // unless nil, the search may pass bounds, guided by this
	system   *kkt.System        // unless nil, the equations for a diagonal bend, by which a step may be projected

	// staleGradient says that there is no direction yet: the updated gradient must be evaluated afresh.
	staleGradient bool
}

func (l *loop) chooseRule() {
	method, large := l.options.Method, len(l.at.diagonal.Curved) > fewCurved
	switch {
	case method == QuasiNewton && large && !l.options.Resolving:
		method = LBFGS
	case method == QuasiNewton:
		method = BFGS
	case method == Newton && large && !l.space.Objective.HasHessian():
		method = truncatedNewton
	}
	l.useRule(method)
}

// leastBlock returns how many variables are released at once, if there are so many candidates. A rule that
// pays nothing for a superbasic takes them all, and its search sends back those that cannot move.
func (l *loop) leastBlock() int {
	switch s := len(l.at.supers); l.rule {
	case &l.newton, l.linearCG:
		return 1
	case l.bfgs:
		return min(max(fewSuperbasics/4, s/2), (maxDense-s)/4)
	}
	return len(l.at.x)
}

func (l *loop) useRule(method Method) {
	l.method = method
	switch {
	case method == Newton:
		l.newton.reset(l.space, &l.at)
		l.rule = &l.newton
	case method == CG && l.at.model.F == nil:
		reuse.Made(&l.linearCG).reset(l.space.Objective)
		l.rule = l.linearCG
	case method == CG:
		reuse.Made(&l.cg).reset(&l.space.Equations, &l.at)
		l.rule = l.cg
	case method == truncatedNewton:
		reuse.Made(&l.truncated).reset(l.space, &l.at)
		l.rule = l.truncated
	case method == LBFGS:
		reuse.Made(&l.lbfgs).reset(&l.space.Equations, &l.at)
		l.rule = l.lbfgs
	default:
		reuse.Made(&l.bfgs).reset(l.space, &l.at)
		l.rule = l.bfgs
	}
}

// suitRule keeps BFGS from building a matrix that is too large, by another rule or by a refusal.
func (l *loop) suitRule() {
	switch s := len(l.at.supers); {
	case l.options.Method == BFGS && s > maxDense:
		l.refusal = fmt.Errorf("%d superbasics are more than the %d that its dense matrix may have; use lbfgs, newton or auto", s, maxDense)
	case l.options.Method != QuasiNewton:
	case l.method == BFGS && s > fewSuperbasics:
		l.space.Learnt.Reduced.Clear()
		l.useRule(LBFGS)
		l.monitor.Begin(l.method.String())
	}
}

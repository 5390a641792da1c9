package reduced

import "fmt"

// Method is a rule for the direction of the superbasic variables.
type Method uint8

// The methods. QuasiNewton is BFGS while the superbasics are few, and LBFGS after that.
const (
	BFGS Method = iota
	LBFGS
	QuasiNewton
	CG
	Newton
)

var methodNames = [...]string{BFGS: "bfgs", LBFGS: "lbfgs", CG: "cg", Newton: "newton"}

// String returns the method's name on the command line.
func (m Method) String() string { return methodNames[m] }

const (
	// maxDense is the most superbasics that BFGS takes; its matrix then fills 200 MB.
	maxDense = 5000
	// fewSuperbasics is the most for which a dense matrix is chosen unasked.
	fewSuperbasics = 400
)

// rule gives directions and follows the changes of the partition.
type rule interface {
	// direction sets p, over all variables, to a direction of descent in the null space.
	direction(p []float64) proposal
	// learn is told each step and the change of gradient along it.
	learn(step, change []float64)

	released(j int)
	fixed(j int)
	// swapped is told that superbasic j has replaced a basic variable, which is
	// now at a bound and whose row of B⁻¹Ā was alpha.
	swapped(j int, alpha []float64)
	// repartitioned is told that any number of states have changed.
	repartitioned()
	// forget drops whatever may have misled the last direction.
	forget()
}

// proposal says how to search along a direction.
type proposal struct {
	first    float64    // the first step to try
	longest  float64    // unless zero, the longest
	accuracy float64    // of the line search
	bend     *curvature // unless nil, the search may pass bounds, guided by this
}

func (d *driver) chooseRule() {
	switch d.method = d.options.Method; {
	case d.method == Newton:
		d.rule = newNewtonRule(d.iterate, d.equations)
	case d.method == CG && d.model.F == nil:
		d.rule = &linearCGRule{subspace: subspace{iterate: d.iterate}}
	case d.method == CG:
		d.rule = &cgRule{subspace: subspace{iterate: d.iterate}}
	case d.method == LBFGS:
		d.rule = newLBFGSRule(d.iterate, d.equations)
	default:
		d.method, d.rule = BFGS, newBFGSRule(d.iterate, &d.memory.dense)
	}
}

// suitRule keeps BFGS from building a matrix that is too large.
func (d *driver) suitRule() error {
	s := len(d.supers)
	switch {
	case d.options.Method == BFGS && s > maxDense:
		return fmt.Errorf("%d superbasics are more than the %d that its dense matrix may have; use lbfgs, newton or auto", s, maxDense)
	case d.options.Method != QuasiNewton:
	case d.method == BFGS && s > fewSuperbasics:
		d.memory.dense.clear()
		d.method, d.rule = LBFGS, newLBFGSRule(d.iterate, d.equations)
		d.monitor.Begin(d.method.String())
	case d.method == LBFGS && s < fewSuperbasics/2:
		d.method, d.rule = BFGS, newBFGSRule(d.iterate, &d.memory.dense)
		d.monitor.Begin(d.method.String())
	}
	return nil
}

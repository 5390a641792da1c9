package engine

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var (
	denseMethods = map[Method]major.Method{
		Luksan: major.Luksan, BestRitter: major.BestRitter, DiscreteQN: major.DiscreteQN, ValuesOnly: major.ValuesOnly,
	}
	reducedMethods = map[Method]reduced.Method{BFGS: reduced.BFGS, LBFGS: reduced.LBFGS, CG: reduced.CG, Newton: reduced.Newton}
)

// run takes the workspace's point as far as the method goes. The error is a refusal.
func (s *solve) run() error {
	s.result = Outcome{Method: s.Method, Objective: nan}
	if s.memory == major.Limited {
		s.result.Method = LBFGS
	}
	if !s.viaInterior {
		return s.runMethod()
	}
	err := s.runInterior()
	s.result.Method = Interior
	return err
}

// runMethod runs a method that works on a partition: any but the interior-point method.
func (s *solve) runMethod() error {
	if method, ok := simplexMethods[s.Method]; ok {
		s.runLinear(method)
		return nil
	}
	return s.descend()
}

// descend runs a method that keeps its iterates feasible: any but the simplex method.
func (s *solve) descend() (err error) {
	w := &s.space
	if s.Method == Auto {
		s.result.Method = BFGS
		if w.Objective.HasHessVec() {
			s.result.Method = Newton
		}
	}
	start := s.newStarter(w)
	if s.mayEstimate && (w.Model.F.PatternDeclared || start.wouldBeginWithInterior()) {
		s.estimateHessian()
	}
	if start.find() != model.Feasible || !s.checkDerivatives() {
		return nil
	}
	s.mayEstimate = s.mayEstimate && !start.foundDense
	if w.First == nil {
		w.First = slices.Clone(w.Point.X)
	}
	model.Extend(w.Extent, w.Point.X)
	if s.round == 0 && s.mayNeedUnits() {
		return nil // the review of the start comes first
	}
	w.Point.Floor = nil // that of an earlier run
	if method, ok := denseMethods[s.Method]; ok {
		return s.runMajor(method)
	}
	if s.Method.takesKinks() {
		return s.runNonsmooth()
	}
	options := reduced.Options{Method: reducedMethods[s.result.Method], StepBudget: s.stepBudget(), HasRay: start.hasRay}
	if s.Method == Auto && s.result.Method != Newton {
		options.Method = reduced.QuasiNewton
	}
	options.Resolving, options.Polish = s.Resolving, s.held != nil && s.retries > 0
	options.CheckFollows = s.Warm != nil && s.round == 0 && s.retries == 0
	var ran reduced.Result
	if s.mayEstimate || w.Model.F.IsEstimated() {
		ran, err = s.minimizeByGradients(start, options)
	} else {
		ran, err = start.minimize(&s.reduced, options)
	}
	s.result.unchecked = ran.Unchecked
	s.result.Method, s.result.Objective = Method(ran.Method.String()), ran.Objective/w.Scaling().Objective()
	return err
}

// runMajor runs a dense kernel, or the limited-memory steps that stand in for one.
func (s *solve) runMajor(method major.Method) error {
	if s.memory == major.Dense { // otherwise the run names its phases
		s.Monitor.Begin(string(s.Method))
	}
	limited, err := major.Run(&s.space, method, s.memory)
	if limited {
		s.result.Method = LBFGS
	}
	return err
}

// minimize runs the reduced-gradient method from the start that has been found. If its
// single changes of the partition go on for too long, interior-point steps replace them.
func (s *starter) minimize(solver *reduced.Solver, options reduced.Options) (reduced.Result, error) {
	options.ChangeBudget = s.changeBudget()
	ran, err := solver.Run(s.Space, options)
	if s.Point.Status != model.TooManyChanges || !s.restartInside() {
		return ran, err
	}
	options.ChangeBudget = 0
	return solver.Run(s.Space, options)
}

// restartInside takes interior-point steps from the point, and reports whether it is feasible after them.
func (s *starter) restartInside() bool {
	s.restarted = true
	return interior.Run(s.Space, s.Point.X, s.rowTolerance, s.hasRay) || s.findFeasible() == model.Feasible
}

// changeBudget returns the changes of the partition that a start is given before
// interior-point steps replace it, or 0 for no limit.
func (s *starter) changeBudget() int {
	if s.Source >= work.Interior || s.restarted || !s.mayUseInterior() {
		return 0
	}
	return s.patience()
}

// patience returns how many single changes of the partition are worth a try. A warm start has earned more.
func (s *starter) patience() int {
	if s.Source.IsCold() {
		return 15
	}
	return 100 + len(s.Point.X)/20
}

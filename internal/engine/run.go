package engine

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/method/nonsmooth"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var (
	simplexMethods = map[Method]simplex.Method{Primal: simplex.Primal, Dual: simplex.Dual, eitherSimplex: simplex.Auto}
	denseMethods   = map[Method]major.Method{
		Luksan: major.Luksan, BestRitter: major.BestRitter, DiscreteQN: major.DiscreteQN, ValuesOnly: major.ValuesOnly,
	}
	reducedMethods = map[Method]reduced.Method{BFGS: reduced.BFGS, LBFGS: reduced.LBFGS, CG: reduced.CG, Newton: reduced.Newton}
)

// run takes the workspace's point as far as the method goes. The error is a refusal.
func (s *solve) run() error {
	s.result = Outcome{Method: s.Method, Objective: nan}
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
		s.result.Method = Dual
		if s.simplex.Run(&s.space, simplex.Options{Method: method, Dualize: s.Presolve}) == simplex.Primal {
			s.result.Method = Primal
		}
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
	if start.find() != model.Feasible || !s.checkDerivatives() {
		return nil
	}
	if w.First == nil {
		w.First = slices.Clone(w.Point.X)
	}
	model.Extend(w.Extent, w.Point.X)
	if s.round == 0 && s.mayNeedUnits() {
		return nil // the review of the start comes first
	}
	w.Point.Floor = nil // that of an earlier run
	if method, ok := denseMethods[s.Method]; ok {
		s.Monitor.Begin(string(s.Method))
		return major.Run(w, method)
	}
	if s.Method == RAlgorithm {
		s.Monitor.Begin(string(s.Method))
		s.result.Certified, err = nonsmooth.Run(w, s.Interpolate)
		return err
	}
	options := reduced.Options{Method: reducedMethods[s.result.Method], StepBudget: s.stepBudget(), HasRay: start.hasRay}
	if s.Method == Auto && s.result.Method != Newton {
		options.Method = reduced.QuasiNewton
	}
	options.Resolving = s.Resolving
	options.CheckFollows = s.Warm != nil && s.round == 0 && s.retries == 0
	ran, err := start.minimize(&s.reduced, options)
	s.result.unchecked = ran.Unchecked
	s.result.Method, s.result.Objective = Method(ran.Method.String()), ran.Objective/w.Scaling().Objective()
	return err
}

// minimize runs the reduced-gradient method from the start that has been found. If its
// single changes of the partition go on for too long, interior-point steps replace them.
func (s *starter) minimize(solver *reduced.Solver, options reduced.Options) (reduced.Result, error) {
	options.ChangeBudget = s.changeBudget()
	ran, err := solver.Run(s.Space, options)
	if s.Point.Status != model.TooManyChanges {
		return ran, err
	}
	if !interior.Run(s.Space, s.Point.X, s.rowTolerance, s.hasRay) && s.findFeasible() != model.Feasible {
		return ran, nil
	}
	options.ChangeBudget = 0
	return solver.Run(s.Space, options)
}

// changeBudget returns the changes of the partition that a start is given before
// interior-point steps replace it, or 0 for no limit. A warm start has earned more.
func (s *starter) changeBudget() int {
	switch {
	case s.Source >= work.Interior || !s.mayUseInterior():
		return 0
	case s.Source.IsCold():
		return 15
	}
	return 100 + len(s.Point.X)/20
}

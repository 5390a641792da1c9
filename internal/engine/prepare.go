package engine

import (
	"log/slog"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/presolve"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

// forms are the models between the user's and the workspace's.
type forms struct {
	given    *model.Model
	restated bool           // whole has extra columns and rows in place of given's kinks
	units    *scale.Scaling // makes given's extreme units ordinary, or is nil

	// whole is what the final check is made on. Its units differ from given's by powers
	// of two, which changes nothing but the floors of the tolerances.
	whole *model.Model

	reduction *presolve.Reduction // of whole, while that is what the workspace holds
}

// prepare chooses the method and makes the whole model. It returns an outcome if that settles the solve.
func (s *solve) prepare(p *model.Model) (*Outcome, error) {
	s.Monitor.Begin("preparation")
	s.given, s.named = p, s.Method != Auto
	if q := restateKinks(p, &s.Settings); q != nil {
		p, s.restated = q, true
	}
	if lifts(s.Expression, s.Method) && !s.Nonsmooth && !check.Crossed(p) {
		if out, err := s.solveLifted(p); out != nil || err != nil {
			return out, err
		}
	}
	p, err := resolveMethod(p, &s.Settings)
	if err != nil {
		return nil, err
	}
	if p.F != nil && !p.F.AllowsOffRows() {
		p.F.GuardRows(s.Tolerances.Primal)
	}
	s.whole = p
	s.planEstimate()
	return nil, nil
}

// load puts the model in the workspace: in ordinary units, and presolved unless there is a warm start.
// It returns an outcome if the presolve leaves nothing for a method to do.
func (s *solve) load() *Outcome {
	s.gaugeAndPresolve()
	if s.reduction == nil {
		s.loadWhole(s.Warm)
		return nil
	}
	p := s.reduction.Model
	if s.Monitor.Logger != nil {
		m, n := p.Size()
		s.Monitor.Log("presolved", slog.Int("rows", m), slog.Int("columns", n), slog.Int("nonzeros", p.A.Nonzeros()))
	}
	if len(p.Lower) == 0 && s.Method.isSimplex() && !s.viaInterior {
		return s.verifyPresolved()
	}
	s.space.Load(p, s.ProductForm, &s.Monitor)
	s.space.Begin(s.reduction.Start(s.Start))
	s.beginRounds(1)
	return nil
}

func (s *solve) applyUnits() {
	s.Monitor.Log("the model's units are extreme; scaling it first")
	s.whole, s.Start = s.units.Apply(s.whole), s.units.Point(s.Start)
	if s.Warm != nil {
		s.Warm = &model.Solution{X: s.units.Point(s.Warm.X), State: s.Warm.State}
	}
}

// wantsPresolve spares a model whose learnt curvature is to be kept, since that
// would belong to the presolved model, which the next solve does not see.
func (s *solve) wantsPresolve() bool {
	f := s.whole.F
	learns := s.Method == BFGS || f != nil && f.Hessian == nil && f.HessVec == nil
	return s.Presolve && !(s.Resolving && learns) && presolve.Promises(s.whole)
}

// loadWhole puts the whole model in the workspace, at warm unless that is nil.
func (s *solve) loadWhole(warm *model.Solution) {
	s.reduction = nil
	s.space.Load(s.whole, s.ProductForm, &s.Monitor)
	if warm == nil {
		s.space.Begin(s.Start)
	} else {
		s.space.Resume(warm)
	}
	s.beginRounds(1)
}

// Remove tells the workspace that the next model lacks some of the last one's rows and columns.
func (e *Engine) Remove(rows, cols sparse.Removal) { e.space.Remove(rows, cols) }

// beginRounds forgets the earlier runs, and sets the tolerances to a share of the user's.
func (s *solve) beginRounds(share float64) {
	s.round, s.slow, s.claimed, s.ray = 0, false, nan, nil
	s.space.Tolerances = model.Tolerances{Primal: share * s.Tolerances.Primal, Dual: share * s.Tolerances.Dual}
}

// restore takes the last outcome of the whole model to the given units.
func (s *solve) restore(out *Outcome) *Outcome {
	out.blurred = s.isBlurred(out)
	if s.units != nil {
		s.units.Undo(out.Solution)
		check.Normalize(out.Certificate)
	}
	return out
}

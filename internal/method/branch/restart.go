package branch

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// A search starts afresh once this share of its integer columns is fixed: at the root, and later, unless
// it has closed that much of its tree. Terms count as columns that stay. Empirical.
const restartShare, lateRestartShare, mostClosed = 0.2, 0.3, 0.3

func (s *search) shouldRestart() bool {
	if s.counted == len(s.fixings) || s.job.Relaxed || !s.job.Presolve || s.host != nil {
		return false
	}
	s.counted = len(s.fixings)
	if !s.domain.Propagate() {
		return false
	}
	fixed := 0
	for _, j := range s.in.integers {
		if s.domain.IsFixed(j) && s.in.Lower[j] < s.in.Upper[j] {
			fixed++
		}
	}
	share := restartShare
	if s.work > s.begun {
		share = lateRestartShare
	}
	return float64(fixed) > share*float64(len(s.in.integers)+len(s.in.Terms)) && s.closed < mostClosed
}

// restart gives up the tree for that of the smaller problem that the fixings leave.
func (s *search) restart() {
	s.recall()
	if s.status != model.Running {
		return
	}
	if s.open.len() == 0 || !s.domain.Propagate() {
		s.open.takeAll()
		return
	}
	s.monitor.Log("restarting with fewer columns")
	s.floor = s.bound()
	p := withIntegerBounds(s.in, s.domain)
	p.Rows = slices.Concat(p.Rows, s.root.cuts)
	s.beginPhase("presolve")
	s.begin(s.in, p)
}

// withIntegerBounds returns the instance's problem with the domain's bounds on its integer columns.
func withIntegerBounds(in *instance, d *mip.Domain) *mip.Problem {
	p := *in.Problem
	p.Lower, p.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for _, j := range in.integers {
		p.Lower[j], p.Upper[j] = d.Lower[j], d.Upper[j]
	}
	return &p
}

package engine

import (
	"runtime"
	"sync"

	"github.com/rgsolve/rgsolve/internal/work/presolve"
)

// leastOverlap is the nonzeros from which fitting the units takes longer than waking a thread. Empirical.
const leastOverlap = 4000

// gaugeAndPresolve brings the whole model to ordinary units and presolves it, unless there
// is a warm start. Units are seldom extreme, so with a core to spare the presolve does not wait for
// the verdict on them, and is done again if they are.
func (s *solve) gaugeAndPresolve() {
	reduces := s.Warm == nil && s.wantsPresolve()
	overlaps := reduces && s.whole.F == nil && s.whole.A.Nonzeros() >= leastOverlap && runtime.GOMAXPROCS(0) > 1
	if overlaps {
		var gauging sync.WaitGroup
		gauging.Go(s.gaugeUnits)
		s.reduction = presolve.Reduce(s.whole, &s.Monitor)
		gauging.Wait()
	} else {
		s.gaugeUnits()
	}
	if s.units != nil {
		s.applyUnits()
	}
	if reduces && (!overlaps || s.units != nil) {
		s.reduction = presolve.Reduce(s.whole, &s.Monitor)
	}
}

func (s *solve) gaugeUnits() {
	if !s.keepsUnits {
		s.units = s.gauge.Natural(s.whole, s.Start)
	}
}

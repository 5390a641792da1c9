package ldl

import (
	"runtime"
	"slices"
	"sync"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// A solve with a large L waits for memory, so several cores take its subtrees. Their
// division depends on L alone, and so the result does not depend on the cores.

const (
	shareCount = 4
	// sharedEntries is the least size of L that repays the goroutines, and sharedDensity
	// the least mean length of its columns that repays the copies of x.
	sharedEntries, sharedDensity = 1 << 20, 40
)

// A share is whole subtrees, with a copy of x for what they add to the panels above.
type share struct {
	panels  []int32
	entries int
	x, own  []float64
}

// planShares deals the subtrees of up to a sixteenth of L, each to the smallest share.
func (s *supernodal) planShares(n int) {
	if len(s.value) < max(sharedEntries, sharedDensity*n) {
		return
	}
	subtree, owner := make([]int, len(s.panels)), make([]int, len(s.panels))
	for k, p := range s.panels {
		if subtree[k] += len(p.Data); p.parent != none {
			subtree[p.parent] += subtree[k]
		}
	}
	s.shares = make([]share, shareCount)
	for k, p := range slices.Backward(s.panels) {
		switch {
		case p.parent != none && owner[p.parent] != none:
			owner[k] = owner[p.parent]
		case subtree[k] > len(s.value)/(4*shareCount):
			owner[k], s.top = none, append(s.top, int32(k))
			continue
		default:
			owner[k] = s.smallestShare()
			s.shares[owner[k]].entries += subtree[k]
		}
		s.shares[owner[k]].panels = append(s.shares[owner[k]].panels, int32(k))
	}
	for k := range s.shares {
		s.shares[k].x, s.shares[k].own = make([]float64, n), make([]float64, panelWidth)
	}
}

func (s *supernodal) smallestShare() (smallest int) {
	for k := range s.shares {
		if s.shares[k].entries < s.shares[smallest].entries {
			smallest = k
		}
	}
	return smallest
}

func (s *supernodal) solve(x, inverse []float64) {
	if s.shares != nil {
		s.solveShared(x, inverse)
		return
	}
	for k := range s.panels {
		s.panels[k].forward(x, s.x)
	}
	for k := len(s.panels) - 1; k >= 0; k-- {
		s.panels[k].backward(x, s.x, inverse)
	}
}

// solveShared relies on the lists of panels running from the roots down.
func (s *supernodal) solveShared(x, inverse []float64) {
	s.eachShare(func(h *share) {
		clear(h.x)
		for _, k := range slices.Backward(h.panels) {
			p := &s.panels[k]
			own := x[p.first : p.first+p.width]
			dense.Axpy(1, own, h.x[p.first:p.first+p.width])
			clear(own)
			p.forward(h.x, h.own)
		}
	})
	for k := range s.shares {
		dense.Axpy(1, s.shares[k].x, x)
	}
	for _, k := range slices.Backward(s.top) {
		s.panels[k].forward(x, s.x)
	}
	for _, k := range s.top {
		s.panels[k].backward(x, s.x, inverse)
	}
	s.eachShare(func(h *share) {
		for _, k := range h.panels {
			s.panels[k].backward(x, h.own, inverse)
		}
	})
}

func (s *supernodal) eachShare(do func(*share)) {
	workers := min(runtime.GOMAXPROCS(0), shareCount)
	serve := func(first int) {
		for k := first; k < shareCount; k += workers {
			do(&s.shares[k])
		}
	}
	var group sync.WaitGroup
	for w := 1; w < workers; w++ {
		group.Go(func() { serve(w) })
	}
	serve(0)
	group.Wait()
}

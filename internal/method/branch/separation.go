package branch

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/method/cuts"
	"github.com/rgsolve/rgsolve/internal/method/outer"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// separation is a lane's means of finding cuts, all of which hold in the whole tree.
type separation struct {
	separator    *cuts.Separator  // nil unless the relaxation is linear
	tangents     *outer.Separator // nil without terms
	lower, upper []float64        // at the root

	pool     []*mip.Row // the latest cuts, oldest first
	violated []*mip.Row
	scanned  int
	added    int // entries in the cuts of the present node

}

// rounds counts what has been tried at one node.
type rounds struct {
	tangents, cuts, refinements int
	refined                     int     // tangents that those have added
	objective                   float64 // before the last round
	workBefore                  int     // a round of cuts that is yet to be judged, or 0
}

func (s *separation) equip(t *tree) {
	if t.separator != nil {
		s.separator = t.separator.Clone()
	}
	if t.tangents != nil {
		s.tangents = t.tangents.Clone()
	}
	s.pool = slices.Clone(t.pool)
	s.setBounds(t.domain)
}

func (s *separation) setBounds(root *mip.Domain) {
	s.lower, s.upper = reuse.Copy(s.lower, root.Lower), reuse.Copy(s.upper, root.Upper)
}

func (s *separation) work() int {
	work := s.scanned
	if s.separator != nil {
		work += 3 * s.separator.Work
	}
	if s.tangents != nil {
		work += 2 * s.tangents.Work
	}
	return work
}

// All are empirical.
const (
	idleSolves         = 15      // after which a cut leaves the relaxation
	poolSize           = 1000    // in cuts
	rootCuts, nodeCuts = 200, 20 // in a round

	leastCutShare, mostCutShare = 0.01, 0.3 // of a lane's work
	evenCutShare                = 0.03      // where cuts gain as much for their work as branches

	tangentRounds = 3    // at a fractional point
	tangentGain   = 0.1  // the share of the node's gap that a round must close to be followed by another
	roughTangent  = 1e-3 // the violation that is worth a tangent there
	tangentShare  = 0.2  // and its share of the largest
)

// A whole point gets tangents down to this violation, which the relaxation can just make good, for so many rounds.
const fineTangent, mostRefinements = 3e-7, 50

// dropIdleCuts waits until there are enough to pay for the new factors.
func (l *lane) dropIdleCuts() {
	if l.lp != nil && l.lp.IdleCuts(idleSolves) > 5+len(l.lp.Rows())/20 {
		l.lp.DropIdleCuts(idleSolves)
	}
}

// dropSlackCuts keeps only the cuts that are binding.
func (l *lane) dropSlackCuts() {
	if l.lp != nil {
		l.lp.DropIdleCuts(-1)
	}
}

// addRootCuts reports whether there were any.
func (l *lane) addRootCuts(linear bool) bool {
	const idleRounds = 2
	found := l.findTangents(mip.Tolerance, 0)
	if linear && len(l.fractional) > 0 {
		found = append(found, l.findCuts(cuts.Round{Most: rootCuts, Root: !l.nested})...)
	}
	if len(found) == 0 {
		return false
	}
	l.lp.DropIdleCuts(idleRounds)
	l.lp.AddCuts(found)
	return true
}

// findTangents returns those that the point violates by more than least, and by that share of the most.
func (l *lane) findTangents(least, share float64) []*mip.Row {
	if l.separation.tangents == nil {
		return nil
	}
	found := l.separation.tangents.Separate(l.x, least)
	most := 0.0
	for _, cut := range found {
		most = max(most, cut.Violation(l.x))
	}
	return slices.DeleteFunc(slices.Clone(found), func(cut *mip.Row) bool { return cut.Violation(l.x) < share*most })
}

// findCuts returns new cuts and those of the pool.
func (l *lane) findCuts(round cuts.Round) []*mip.Row {
	s := &l.separation
	s.violated = s.violated[:0]
	for _, cut := range s.pool {
		if s.scanned += len(cut.Index) + 5; cut.Violation(l.x) > 100*mip.Tolerance {
			s.violated = append(s.violated, cut)
		}
	}
	round.Lower, round.Upper, round.Pool = s.lower, s.upper, s.violated
	found := s.separator.Separate(l.lp, round)
	for _, cut := range found {
		if !slices.Contains(s.violated, cut) {
			s.pool = append(s.pool, cut)
		}
	}
	if excess := len(s.pool) - poolSize; excess > poolSize/4 {
		s.pool = slices.Delete(s.pool, 0, excess)
	}
	return found
}

// separate adds cuts at a fractional point of a node, if that seems worthwhile, and reports whether it has.
func (l *lane) separate(n *node, r *rounds) bool {
	if l.lp == nil {
		return false
	}
	objective := l.relaxation.Objective()
	var found []*mip.Row
	if r.tangents == 0 || r.tangents < tangentRounds && objective-r.objective > tangentGain*(l.cutoff-r.objective) {
		found = l.findTangents(roughTangent, tangentShare)
		r.tangents++
	}
	if len(found) == 0 && r.cuts == 0 && n.path != nil && l.mayCut() {
		r.cuts, r.workBefore = 1, l.work()
		found = l.findCuts(cuts.Round{Most: nodeCuts})
		if r.objective = objective; len(found) == 0 {
			l.judgeCuts(r, objective)
		}
	}
	r.objective = objective
	return l.addCuts(found)
}

// mayCut gives cuts at nodes a share of the work that follows what they gain for it, beside what branches gain for theirs.
func (l *lane) mayCut() bool {
	e, work := &l.effort, float64(l.work()-l.effort.root)
	share := leastCutShare
	if e.cutting > 0 && e.cutGain > 0 {
		merit := (e.cutGain / float64(e.cutting)) / (e.branchGain / work)
		share = max(share, min(mostCutShare, evenCutShare*merit*merit))
	}
	return (l.plunge.nodes == 1 || share > mostCutShare/3) && float64(e.cutting) < share*work
}

// judgeCuts notes the objective after a round of cuts at a node, if there has just been one.
func (l *lane) judgeCuts(r *rounds, objective float64) {
	if r.workBefore > 0 {
		l.effort.cutting += l.work() - r.workBefore
		if gain := min(objective, l.cutoff) - r.objective; gain > 0 && gain < inf {
			l.effort.cutGain += gain
		}
		r.workBefore = 0
	}
}

// manyTangents is about how many the relaxation can take in for the price of a continuous solve. Empirical.
const manyTangents = 300

// refinement returns the tangents that a whole point violates. It sets isDear
// once, when they have become so many that a continuous solve would do better.
func (l *lane) refinement(r *rounds) (found []*mip.Row, isDear bool) {
	if r.refinements++; r.refinements > mostRefinements {
		return nil, false
	}
	found = l.findTangents(fineTangent, 0)
	before := r.refined
	r.refined += len(found)
	return found, before < manyTangents && r.refined >= manyTangents
}

// tangentsAt returns those at a point of the given model.
func (l *lane) tangentsAt(p *Point) []*mip.Row {
	scaled, x := l.job.fromGiven(p.X), make([]float64, len(l.in.origin))
	for j, k := range l.in.origin {
		x[j] = scaled[k]
	}
	return l.separation.tangents.At(x)
}

// addCuts reports whether there are any.
func (l *lane) addCuts(found []*mip.Row) bool {
	if len(found) > 0 {
		l.lp.AddCuts(found)
		l.separation.added += mip.Nonzeros(found)
	}
	return len(found) > 0
}

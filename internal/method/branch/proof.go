package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// This file keeps the multipliers that have closed a node, since they close every other with the bounds that
// they rest on (Witzig, Berthold and Heinz, "Experiments with conflict analysis in mixed integer programming").

// proof says that the objective is at least constant + Σ weight·x[column] or, if it is one
// of infeasibility, that this sum is at most 0. It is immutable.
type proof struct {
	terms      []proofTerm
	constant   float64
	infeasible bool
}

type proofTerm struct {
	column int32
	weight float64
}

// heldProof is a proof in a lane's store.
type heldProof struct {
	*proof
	idle int // the nodes since it was last of use
}

// A proof may have so many terms, and is kept while it has been of use within so many nodes,
// or a quarter of them once the store is full. All are empirical.
const longestProof, proofLife, mostProofs = 30, 300, 500

// keepProof stores the proof with which the relaxation has just been cut off, if that needs few of the domain's bounds.
func (l *lane) keepProof() {
	if l.lp == nil {
		return
	}
	d, value := l.lp.Proof()
	p := &proof{infeasible: l.lp.Bound() == inf}
	// What a bound of the domain adds to the value, beyond the root's.
	worth := func(t proofTerm) float64 {
		return t.weight * (leastAt(t, l.domain.Lower, l.domain.Upper) - leastAt(t, l.separation.lower, l.separation.upper))
	}
	terms := l.proofTerms[:0]
	for _, j := range l.in.integers {
		if t := (proofTerm{j, d[j]}); t.weight != 0 && worth(t) > 0 {
			terms = append(terms, t)
		}
	}
	l.proofTerms = terms
	l.effort.other += 3*len(l.in.integers) + 30*len(terms)
	slices.SortFunc(terms, func(a, b proofTerm) int {
		return cmp.Or(cmp.Compare(worth(b), worth(a)), cmp.Compare(a.column, b.column))
	})
	for last := len(terms) - 1; last >= 0 && value-worth(terms[last]) >= l.threshold(p); last-- {
		value, terms = value-worth(terms[last]), terms[:last]
	}
	if len(terms) > longestProof || !(value >= l.threshold(p)) {
		return
	}
	p.terms, p.constant = slices.Clone(terms), value
	for _, t := range terms {
		p.constant -= t.weight * leastAt(t, l.domain.Lower, l.domain.Upper)
	}
	l.proofs, l.proved = append(l.proofs, heldProof{proof: p}), append(l.proved, p)
}

// leastAt returns the bound at which the term is least.
func leastAt(t proofTerm, lower, upper []float64) float64 {
	if t.weight > 0 {
		return lower[t.column]
	}
	return upper[t.column]
}

// threshold returns the value from which a proof closes a node.
func (l *lane) threshold(p *proof) float64 {
	if p.infeasible {
		return 10 * mip.Tolerance
	}
	return l.cutoff
}

// applyProofs tightens the node's bounds by the stored proofs, and returns false if it has closed the node.
func (l *lane) applyProofs(n *node) bool {
	kept := l.proofs[:0]
	open := true
	for k, p := range l.proofs {
		if open {
			mark := l.domain.Mark()
			open = l.applyProof(n, p.proof)
			if p.idle++; !open || l.domain.Mark() > mark {
				p.idle = 0
			}
		}
		if p.idle < proofLife && (len(l.proofs)-k <= mostProofs || p.idle < proofLife/4) {
			kept = append(kept, p)
		}
	}
	l.proofs = kept
	if open && l.domain.Propagate() {
		return true
	}
	l.learnInfeasible(n)
	l.close(n, inf)
	return false
}

// applyProof returns false if the proof leaves nothing of the node.
func (l *lane) applyProof(n *node, p *proof) bool {
	lower, upper := l.domain.Lower, l.domain.Upper
	value, reach := p.constant, 0.0
	for _, t := range p.terms {
		atLower, atUpper := t.weight*lower[t.column], t.weight*upper[t.column]
		if atUpper < atLower {
			atLower, atUpper = atUpper, atLower
		}
		if value += atLower; atUpper-atLower > reach {
			reach = atUpper - atLower
		}
	}
	l.effort.other += 2 + len(p.terms)
	room := l.threshold(p) - value
	if room <= 0 {
		l.discardProved(p, value)
		return false
	}
	if !(reach >= room) || math.IsInf(room, 0) {
		return true
	}
	for _, t := range p.terms {
		if b, ok := reducedCostBound(t.column, leastAt(t, lower, upper), t.weight, room); ok && l.domain.IsTighter(b) {
			l.discardProved(p, l.cutoff)
			l.tighten(n, b)
		}
	}
	return true
}

func (l *lane) discardProved(p *proof, bound float64) {
	if !p.infeasible {
		l.discard(l.in.roundUp(bound))
	}
}

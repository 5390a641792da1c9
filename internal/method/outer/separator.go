// Package outer separates the cuts of outer approximation: tangents of convex terms (Duran and
// Grossmann 1986), secants for terms of one integer, and perspective cuts for terms that a
// binary switches off (Frangioni and Gentile 2006).
//
// Every cut is globally valid, freshly allocated, has no lower bound, and has a largest coefficient of 1.
package outer

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// Separator makes the cuts of one problem, for one goroutine.
type Separator struct {
	Work int // entries of gradients, rows and cuts visited so far

	problem *mip.Problem
	terms   []term                            // shared with the clones
	evals   []func(grad, u []float64) float64 // by term; nil until needed

	// Scratch, as long as the widest term.
	point, probe, args []float64
	best, trial, spare minorant
}

// New returns a separator for the terms of p. Once halted, it looks for no further switches.
func New(p *mip.Problem, halted func() bool) *Separator {
	terms := make([]term, len(p.Terms))
	for k := range terms {
		terms[k] = newTerm(p, k)
	}
	s := newSeparator(p, terms)
	s.findSwitches(halted)
	return s
}

// Clone returns a separator for another goroutine, whose Work is 0.
func (s *Separator) Clone() *Separator { return newSeparator(s.problem, s.terms) }

func newSeparator(p *mip.Problem, terms []term) *Separator {
	widest := 0
	for _, t := range p.Terms {
		widest = max(widest, len(t.Columns))
	}
	vector := func() []float64 { return make([]float64, widest) }
	return &Separator{
		problem: p, terms: terms, evals: make([]func(grad, u []float64) float64, len(terms)),
		point: vector(), probe: vector(), args: vector(),
		best: minorant{slope: vector()}, trial: minorant{slope: vector()}, spare: minorant{slope: vector()},
	}
}

// Separate returns a cut for each term that x, or whose perspective x, violates by more than least, in
// the units of that cut.
func (s *Separator) Separate(x []float64, least float64) (cuts []*mip.Row) {
	for k := range s.terms {
		t := &s.terms[k]
		found := s.supportAt(t, x)
		if m := s.strongest(t, x, found, least); m != nil {
			if cut := s.cut(t, m); cut.Violation(x) > least {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}

// strongest returns the first that is deeper than least of the perspective's tangent and, if that
// has been found, s.best lifted and s.best plain. Lifting can make a cut steeper, and so less deep.
func (s *Separator) strongest(t *term, x []float64, found bool, least float64) *minorant {
	w := t.weakestSwitch(x)
	if w != nil && s.perspectiveAt(t, w, x) && s.trial.depth(t, x) > least {
		return &s.trial
	}
	if !found {
		return nil
	}
	if s.best.liftBy(t, w); s.best.depth(t, x) > least {
		return &s.best
	}
	if s.best.lift = 0; s.best.depth(t, x) > least {
		return &s.best
	}
	return nil
}

// supportAt reports whether it has left in s.best a minorant that x may violate.
func (s *Separator) supportAt(t *term, x []float64) bool {
	point := t.gather(s.point, x)
	if value := s.value(t, nil, point); value <= x[t.Epigraph] && isFinite(value) {
		return t.isInteger && s.secant(t, &s.best, math.Floor(point[0]))
	}
	return s.deepest(t, x, point)
}

// At returns a tangent of each term at x, violated or not, and for a term of one integer both secants.
func (s *Separator) At(x []float64) (cuts []*mip.Row) {
	for k := range s.terms {
		t := &s.terms[k]
		point := t.gather(s.point, x)
		if before := len(cuts); t.isInteger {
			if cuts = s.appendSecants(cuts, t, x, math.Round(point[0])); len(cuts) > before {
				continue
			}
		}
		if s.moderate(t, point) {
			s.best.liftBy(t, t.weakestSwitch(x))
			cuts = append(cuts, s.cut(t, &s.best))
		}
	}
	return cuts
}

// appendSecants appends the secants on both sides of a whole number.
func (s *Separator) appendSecants(cuts []*mip.Row, t *term, x []float64, whole float64) []*mip.Row {
	for _, left := range [...]float64{whole - 1, whole} {
		if t.hasSecant(left) && s.secant(t, &s.best, left) && s.best.steepness() <= steepest {
			s.best.liftBy(t, t.weakestSwitch(x))
			cuts = append(cuts, s.cut(t, &s.best))
		}
	}
	return cuts
}

func isFinite(v float64) bool { return v-v == 0 }

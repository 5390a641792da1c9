package cuts

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var seeds = flag.Uint64("seeds", 400, "the number of random problems of each kind")

var inf = math.Inf(1)

const ample = 1 << 30

// family is one separator on its own.
type family struct {
	name     string
	separate func(s *Separator, lp LP)
}

var families = []family{
	{"implied", func(s *Separator, _ LP) { separateImpliedBounds(&s.point, &s.found) }},
	{"clique", func(s *Separator, _ LP) { s.cliques.separate(&s.point, &s.found, ample) }},
	{"path", func(s *Separator, _ LP) { s.paths.separate(&s.point, &s.rounder, ample) }},
	{"tableau", func(s *Separator, lp LP) { s.tableau.separate(&s.point, lp, &s.rounder, ample) }},
	{"zero-half", func(s *Separator, _ LP) { s.zeroHalf.separate(&s.point, &s.rounder, ample) }},
}

// solve returns whether the relaxation has an optimum.
func solve(lp *simplex.Session) bool {
	lp.Solve(inf)
	return !math.IsInf(lp.Bound(), 0)
}

// trial is a problem with all that enumeration can tell about it.
type trial struct {
	*testing.T
	*rand.Rand
	seed    uint64
	problem *mip.Problem
	round   Round
	choices [][]float64 // a feasible point for each choice of the integers within the round's bounds
	fired   map[string]int
}

func TestNoCutRemovesAFeasiblePoint(t *testing.T) {
	fired := map[string]int{}
	for _, generate := range []func(uint64) *mip.Problem{miptest.New, packingProblem, lotSizingProblem, unevenProblem} {
		for seed := range *seeds {
			(&trial{T: t, Rand: rand.New(rand.NewPCG(seed, 1)), seed: seed, problem: generate(seed), fired: fired}).run()
		}
	}
	t.Log(fired)
	for _, family := range families {
		if fired[family.name] < 20 {
			t.Errorf("only %d %s cuts were checked", fired[family.name], family.name)
		}
	}
}

// run makes some rounds at the root, and then some in a dive.
func (t *trial) run() {
	p := t.problem
	lp := simplex.NewSession(p, new(model.Monitor))
	if !solve(lp) || t.fractional(lp) < 0 {
		return
	}
	points := miptest.Points(p)
	s := New(p, t.implications(points))
	t.narrow(points, lp)
	lower, upper := slices.Clone(t.round.Lower), slices.Clone(t.round.Upper) // of the node
	for round := 0; round < 8 && solve(lp); round++ {
		j := t.fractional(lp)
		if j < 0 {
			return
		}
		x := lp.Values()[j]
		t.round.Root = round < 3
		t.checkFamilies(s, lp)
		lp.AddCuts(s.Separate(lp, t.round))
		if round >= 2 && t.IntN(2) == 0 {
			upper[j] = math.Floor(x)
		} else if round >= 2 {
			lower[j] = math.Ceil(x)
		}
		lp.SetBounds(j, lower[j], upper[j])
	}
}

func (t *trial) fractional(lp LP) int32 {
	for j, integer := range t.problem.Integer {
		if integer && mip.Fraction(lp.Values()[j]) > leastFraction {
			return int32(j)
		}
	}
	return -1
}

// narrow sets the round's bounds, at times tighter than the problem's, and keeps the points within them.
func (t *trial) narrow(points [][]float64, lp *simplex.Session) {
	p := t.problem
	t.round = Round{Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), Most: 1 + t.IntN(4)}
	if j := t.IntN(3 * len(p.Cost)); j < len(p.Cost) && p.Integer[j] {
		t.round.Upper[j]--
		lp.SetBounds(int32(j), p.Lower[j], t.round.Upper[j])
		points = slices.DeleteFunc(points, func(x []float64) bool { return x[j] > t.round.Upper[j] })
	}
	t.choices = slices.CompactFunc(points, func(x, y []float64) bool {
		for j, integer := range p.Integer {
			if integer && x[j] != y[j] {
				return false
			}
		}
		return true
	})
}

// implications returns some of the true conflicts between binaries, and of the bounds that propagation finds.
func (t *trial) implications(points [][]float64) *mip.Implications {
	p, known := t.problem, new(mip.Implications)
	for a := range mip.Literal(2 * len(p.Cost)) {
		if !p.IsBinary(a.Column()) {
			continue
		}
		for b := range a &^ 1 {
			both := func(x []float64) bool { return a.At(x)+b.At(x) > 1.5 }
			if p.IsBinary(b.Column()) && t.IntN(4) > 0 && !slices.ContainsFunc(points, both) {
				known.Cliques = append(known.Cliques, []mip.Literal{a, b})
			}
		}
		known.Bounds = append(known.Bounds, t.probe(a)...)
	}
	if t.IntN(3) == 0 {
		return nil
	}
	return known
}

func (t *trial) probe(l mip.Literal) (implied []mip.Implication) {
	d := mip.NewDomain(t.problem, t.problem.Matrix())
	if d.Tighten(l.Bound()); !d.Propagate() {
		return nil
	}
	for _, change := range d.Since(0) {
		if !t.problem.IsBinary(change.Column) {
			implied = append(implied, mip.Implication{If: l, Then: change.Bound})
		}
	}
	return implied
}

// checkFamilies checks every candidate, whether it would be chosen or not.
func (t *trial) checkFamilies(s *Separator, lp LP) {
	for _, family := range families {
		s.begin(lp, t.round)
		family.separate(s, lp)
		for at := range int32(len(s.found.cuts)) {
			cut := s.found.row(at)
			t.fired[family.name]++
			checkForm(t.T, &cut, lp.Values())
			if excess := t.greatestActivity(&cut) - cut.Upper; excess > 1e-7 {
				t.Fatalf("seed %d: the %s cut %v removes a point by %g", t.seed, family.name, cut, excess)
			}
		}
	}
}

// greatestActivity maximizes over the continuous columns for each choice of the integers.
func (t *trial) greatestActivity(cut *mip.Row) float64 {
	p, greatest := *t.problem, -inf
	p.Cost, p.Constant = make([]float64, len(p.Cost)), 0
	for k, j := range cut.Index {
		p.Cost[j] = -cut.Value[k]
	}
	var lp *simplex.Session
	if slices.ContainsFunc(cut.Index, func(j int32) bool { return !p.Integer[j] }) {
		lp = simplex.NewSession(&p, new(model.Monitor))
	}
	for _, x := range t.choices {
		greatest = max(greatest, cut.Activity(x))
		if lp == nil {
			continue
		}
		for j, integer := range p.Integer {
			if integer {
				lp.SetBounds(int32(j), x[j], x[j])
			}
		}
		if lp.Solve(inf); lp.Bound() == -inf {
			return inf
		} else if lp.Bound() < inf {
			greatest = max(greatest, -lp.Objective())
		}
	}
	return greatest
}

// checkForm checks what Separate promises of a cut, besides validity.
func checkForm(t *testing.T, cut *mip.Row, x []float64) {
	t.Helper()
	smallest, largest := inf, 0.0
	for _, a := range cut.Value {
		smallest, largest = min(smallest, math.Abs(a)), max(largest, math.Abs(a))
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(cut.Index)))) == len(cut.Value)
	if !distinct || cut.Lower != -inf || largest < 0.5 || largest > 2 || smallest*mostDynamism < largest || !(cut.Violation(x) > mip.Tolerance) {
		t.Fatalf("malformed or idle cut %v at %v", cut, x)
	}
}

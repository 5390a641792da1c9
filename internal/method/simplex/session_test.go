package simplex_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// edited is a session with the problem that it should be solving.
type edited struct {
	*simplex.Session
	given, now *mip.Problem
	bases      []*simplex.Basis
}

func (e *edited) edit(rng *rand.Rand, x []float64) {
	switch j := rng.IntN(len(x)); rng.IntN(6) {
	case 0:
		cut := &mip.Row{Lower: math.Inf(-1)}
		for _, k := range rng.Perm(len(x))[:2] {
			cut.Index, cut.Value = append(cut.Index, int32(k)), append(cut.Value, float64(1+rng.IntN(3)))
		}
		cut.Upper = math.Round(cut.Activity(x)) - 0.5
		e.AddCuts([]*mip.Row{cut, cut})
	case 1:
		e.DropIdleCuts(rng.IntN(2))
	case 2:
		e.SetBasis(e.bases[rng.IntN(len(e.bases))])
	case 3:
		e.setBounds(j, e.given.Lower[j], e.given.Upper[j])
	default:
		at := min(max(math.Round(x[j]+rng.NormFloat64()), e.given.Lower[j]), e.given.Upper[j])
		e.setBounds(j, at, []float64{at, e.given.Upper[j]}[rng.IntN(2)])
	}
	e.now.Rows = e.Rows()
}

func (e *edited) setBounds(j int, lower, upper float64) {
	e.now.Lower[j], e.now.Upper[j] = lower, upper
	e.SetBounds(int32(j), lower, upper)
}

func TestASessionAgreesWithFreshSolves(t *testing.T) {
	var ends [simplex.Failed + 1]int
	for seed := range uint64(400) {
		p, rng := miptest.New(seed), rand.New(rand.NewPCG(seed, 0))
		clear(p.Integer)
		now := *p
		now.Lower, now.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
		e := edited{Session: simplex.NewSession(p, new(model.Monitor)), given: p, now: &now}
		if e.Solve(math.Inf(1)) != simplex.Solved {
			continue
		}
		x := slices.Clone(e.Values()[:len(p.Cost)])
		for step := range 20 {
			e.bases = append(e.bases, e.Basis())
			e.edit(rng, x)
			cutoff := []float64{math.Inf(1), p.Objective(x) + 0.7}[rng.IntN(2)]
			want, _ := miptest.Optimum(e.now)
			end := e.Solve(cutoff)
			ends[end]++
			right := end == simplex.Cutoff && e.Bound() >= cutoff && e.Bound() <= want+1e-7 || end == simplex.Unbounded && want == math.Inf(-1)
			if end == simplex.Solved {
				copy(x, e.Values())
				right = math.Abs(e.Objective()-want) <= 1e-7 && math.Abs(e.Bound()-want) <= 1e-7 && miptest.Violation(e.now, x) <= 1e-7
			}
			if !right {
				t.Fatalf("seed %d, step %d: end %d with the bound %v and the cutoff %v, want %v", seed, step, end, e.Bound(), cutoff, want)
			}
		}
	}
	if ends[simplex.Solved] < 1000 || ends[simplex.Cutoff] < 1000 {
		t.Errorf("the ends were %v", ends)
	}
}

package conflict_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/engine/conflict"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var tolerances = model.Tolerances{Primal: 1e-7, Dual: 1e-6}

// restricted returns p with no objective and only the given bounds.
func restricted(p *model.Model, set []conflict.Bound) *model.Model {
	q := p.Constraints()
	q.Lower, q.Upper = slices.Repeat([]float64{math.Inf(-1)}, len(p.Lower)), slices.Repeat([]float64{math.Inf(1)}, len(p.Upper))
	for _, b := range set {
		if j := b.Variable; b.Upper {
			q.Upper[j] = p.Upper[j]
		} else {
			q.Lower[j] = p.Lower[j]
		}
	}
	return q
}

func TestConflictsAreIrreducible(t *testing.T) {
	for seed := range uint64(300) {
		solve := func(p *model.Model) *engine.Outcome {
			method := []engine.Method{engine.Primal, engine.Dual}[seed%2]
			out, err := new(engine.Engine).Solve(p, engine.Settings{Method: method, Tolerances: tolerances, Presolve: true})
			if err != nil {
				t.Fatal(err)
			}
			return out
		}
		p := lptest.New(seed, 20, model.Infeasible).Model
		set, irreducible := conflict.Find(p, solve(p).Certificate, tolerances, &model.Monitor{})
		if !irreducible || solve(restricted(p, set)).Status != model.Infeasible {
			t.Fatalf("seed %d: %v is no irreducible conflict", seed, set)
		}
		for k, member := range set {
			if rest := slices.Delete(slices.Clone(set), k, k+1); solve(restricted(p, rest)).Status != model.Optimal {
				t.Errorf("seed %d: the member %v of %v is not needed", seed, member, set)
			}
		}
	}
}

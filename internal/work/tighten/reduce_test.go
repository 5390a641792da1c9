package tighten

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

var seeds = flag.Uint64("seeds", 600, "the number of random problems")

const ampleProbing = 1_000_000

func isClose(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-7*max(1, min(math.Abs(a), math.Abs(b)))
}

// randomProblem returns a mixed problem, or for one seed in five a binary one whose conflict graph is dense.
func randomProblem(seed uint64) *mip.Problem {
	if seed%5 > 0 {
		return miptest.New(seed)
	}
	const n = 9
	random := rand.New(rand.NewPCG(seed, 2))
	p := &mip.Problem{Lower: make([]float64, n), Upper: filled(n, 1.0), Integer: filled(n, true)}
	for range n {
		p.Cost = append(p.Cost, float64(random.IntN(9)-7))
	}
	for range 5 + random.IntN(12) {
		row := &mip.Row{Lower: -inf, Upper: 1}
		for _, j := range random.Perm(n)[:2+random.IntN(3)] {
			value := []float64{1, 1, 1, 1, 1, 1, 1, 0.75, 0.5, -1}[random.IntN(10)]
			row.Index, row.Value, row.Upper = append(row.Index, int32(j)), append(row.Value, value), row.Upper+min(value, 0)
		}
		if random.IntN(10) == 0 {
			row.Lower = row.Upper
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// verify checks a reduction of p, whose least objective is want, by enumeration.
func verify(p *mip.Problem, want float64, r *Reduction) error {
	if r.Infeasible {
		if want < inf {
			return fmt.Errorf("infeasible, want %g", want)
		}
		return nil
	}
	if got, _ := miptest.Optimum(r.Problem); !isClose(got, want) {
		return fmt.Errorf("the optimum is %g, want %g", got, want)
	}
	for _, x := range miptest.Points(r.Problem) {
		full := r.Restore(x)
		if v := miptest.Violation(p, full); !(v <= 1e-7) || !isClose(p.Objective(full), r.Problem.Objective(x)) {
			return fmt.Errorf("%v is off by %g, and has the objective %g for %g", full, v, p.Objective(full), r.Problem.Objective(x))
		}
		for k, j := range r.Columns {
			if full[j] != x[k] {
				return fmt.Errorf("column %d has changed its value", j)
			}
		}
		if err := verifyImplications(r, x); err != nil {
			return err
		}
	}
	return nil
}

func verifyImplications(r *Reduction, x []float64) error {
	for _, clique := range r.Implications.Cliques {
		sum := 0.0
		for _, l := range clique {
			if !r.Problem.IsBinary(l.Column()) {
				return fmt.Errorf("the clique %v has a column that is not binary", clique)
			}
			sum += l.At(x)
		}
		if sum > 1.5 {
			return fmt.Errorf("the clique %v fails at %v", clique, x)
		}
	}
	for _, im := range r.Implications.Bounds {
		d, limit := limitOf(im.Then)
		if !r.Problem.IsBinary(im.If.Column()) || im.If.At(x) > 0.5 && d.sign()*x[im.Then.Column] > limit+1e-7 {
			return fmt.Errorf("the implication %v fails at %v", im, x)
		}
	}
	return nil
}

func TestRandomProblemsKeepTheirOptimum(t *testing.T) {
	for seed := range *seeds {
		p := randomProblem(seed)
		want, _ := miptest.Optimum(p)
		if seed%2 == 1 {
			scaled := Scale(p, nil)
			p, want = scaled.Problem, want*scaled.Objective
		}
		for _, probing := range []int{0, ampleProbing} {
			if err := verify(p, want, Reduce(p, Options{Probing: probing})); err != nil {
				t.Fatalf("seed %d, probing %d: %v", seed, probing, err)
			}
		}
	}
}

// Together the cheap reductions leave little of a small problem, so each pass also gets it untouched.
func TestEachPassAloneKeepsTheOptimum(t *testing.T) {
	passes := []func(*presolver){
		(*presolver).mergeParallelRows, (*presolver).substituteColumns, (*presolver).strengthenDualBounds,
		(*presolver).fixDominatedColumns, (*presolver).markImpliedIntegers, (*presolver).mergeCliques,
		func(s *presolver) { s.probe(ampleProbing) },
	}
	fired := make([]int, len(passes))
	for seed := range *seeds / 3 {
		p := randomProblem(seed)
		want, _ := miptest.Optimum(p)
		for k, pass := range passes {
			s := newPresolver(p, nil)
			s.boundsContinuous, s.changes = true, 0
			pass(s)
			if s.changes == 0 && !s.infeasible {
				continue
			}
			fired[k]++
			r := s.reduction(nil)
			r.Infeasible = s.infeasible
			if err := verify(p, want, r); err != nil {
				t.Fatalf("seed %d, pass %d: %v", seed, k, err)
			}
		}
	}
	for k, count := range fired {
		if count < 10 {
			t.Errorf("pass %d fired %d times", k, count)
		}
	}
}

func TestAStopAtAnyTimeLeavesAValidProblem(t *testing.T) {
	for seed := range *seeds / 3 {
		p := randomProblem(seed)
		want, _ := miptest.Optimum(p)
		var s *presolver
		polls := int(seed % 97)
		s = newPresolver(p, func() bool {
			s.nextPoll, polls = 0, polls-1
			return polls < 0
		})
		s.run(ampleProbing)
		r := s.reduction(nil)
		r.Infeasible = s.infeasible
		if err := verify(p, want, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestReduceRepeatsItselfAndLeavesItsArgument(t *testing.T) {
	for seed := range uint64(300) {
		p, options := randomProblem(seed), Options{Probing: ampleProbing}
		if !reflect.DeepEqual(Reduce(p, options), Reduce(p, options)) || !reflect.DeepEqual(p, randomProblem(seed)) {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestColumnsOfTermsStayWithAllTheirValues(t *testing.T) {
	for seed := range *seeds / 3 {
		p := randomProblem(seed)
		last := int32(len(p.Cost) - 1)
		p.Terms = []mip.Term{{Epigraph: last, Columns: []int32{int32(seed) % last}}}
		r := Reduce(p, Options{Probing: ampleProbing})
		if r.Infeasible {
			continue
		}
		term := r.Problem.Terms[0]
		if r.Columns[term.Epigraph] != last || r.Columns[term.Columns[0]] != p.Terms[0].Columns[0] {
			t.Fatalf("seed %d: the term has other columns", seed)
		}
		// A row that presolve has not seen stands for the term.
		for _, q := range []*mip.Problem{p, r.Problem} {
			index := []int32{q.Terms[0].Columns[0], q.Terms[0].Epigraph}
			q.Rows = append(q.Rows, &mip.Row{Index: index, Value: []float64{1.5, -1}, Lower: -inf, Upper: 0.25})
		}
		want, _ := miptest.Optimum(p)
		if err := verify(p, want, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

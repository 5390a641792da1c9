package trial

import (
	"context"
	"flag"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

var wholeCorpus = flag.Bool("whole-corpus", false, "take the large files of the corpus too")

// quickSize is the largest compressed file of an ordinary run.
const quickSize = 20_000

// entry is a model of the corpus, with the answer that its set's index.tsv gives.
type entry struct {
	name      string
	problem   *rgsolve.Problem
	status    rgsolve.Status
	objective float64
}

func corpus(t *testing.T, set string) iter.Seq[entry] {
	folder := os.Getenv("RGSOLVE_CORPUS")
	if folder == "" {
		t.Skip("RGSOLVE_CORPUS is not set")
	}
	index, err := os.ReadFile(filepath.Join(folder, set, "index.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	return func(yield func(entry) bool) {
		for _, line := range strings.Split(strings.TrimSpace(string(index)), "\n")[1:] {
			fields := strings.Split(line, "\t")
			path := filepath.Join(folder, set, fields[0])
			if info, err := os.Stat(path); err == nil && info.Size() > quickSize && !*wholeCorpus {
				continue
			}
			p, err := modelfile.ReadFile(t.Context(), path, nil)
			if err != nil {
				t.Fatal(err)
			}
			objective, _ := strconv.ParseFloat(fields[2], 64) // "-" where there is none
			if !yield(entry{fields[0], p, rgsolve.Status(fields[1]), objective}) {
				return
			}
		}
	}
}

func (e entry) check(t *testing.T, res *rgsolve.Result) {
	t.Helper()
	if err := agree(&rgsolve.Result{Status: e.status, Objective: e.objective}, res, 1); err != nil {
		t.Errorf("%s: %s by %s: %v", e.name, res.Status, res.Method, err)
	}
}

func TestDisguisedCorpus(t *testing.T) {
	for _, set := range []string{"netlib", "infeasible", "qp"} {
		rng, counts := rand.New(rand.NewPCG(uint64(*firstSeed), 5)), map[rgsolve.Status]int{}
		for e := range corpus(t, set) {
			permute(rng, e.problem)
			res := mustSolve(t, e.problem, &rgsolve.Options{TimeLimit: 2 * time.Minute})
			counts[res.Status]++
			e.check(t, res)
		}
		t.Logf("%s: %v", set, counts)
	}
}

func TestNonlinearCorpus(t *testing.T) {
	for _, set := range []string{"small", "netlib-nlp"} {
		for e := range corpus(t, set) {
			e.check(t, mustSolve(t, e.problem, nil))
			e.check(t, mustSolve(t, e.problem, &rgsolve.Options{Method: rgsolve.LBFGS}))
		}
	}
}

// TestResolveCost changes ten right-hand sides by 1 %, and compares the iterations
// of a re-solve with those of a cold solve.
func TestResolveCost(t *testing.T) {
	for _, set := range []string{"netlib", "netlib-nlp"} {
		var shares []float64
		for e := range corpus(t, set) {
			var solver rgsolve.Solver
			resolve := func() *rgsolve.Result {
				res, err := solver.Solve(t.Context(), e.problem, nil)
				if err != nil {
					t.Fatal(err)
				}
				return res
			}
			if resolve(); resolve().Iterations > 0 {
				t.Errorf("%s: iterations from its own optimum", e.name)
			}
			if !nudge(rand.New(rand.NewPCG(uint64(*firstSeed), 6)), e.problem) {
				continue
			}
			warm, cold := resolve(), mustSolve(t, e.problem, nil)
			if err := agree(cold, warm, 1); err != nil {
				t.Errorf("%s: re-solved as %s: %v", e.name, warm.Status, err)
			}
			shares = append(shares, float64(warm.Iterations)/float64(max(1, cold.Iterations)))
			t.Logf("%s: %s, %d iterations against %d", e.name, warm.Status, warm.Iterations, cold.Iterations)
		}
		slices.Sort(shares)
		median := shares[len(shares)/2]
		if t.Logf("%s: the median share over %d models is %.3f", set, len(shares), median); *wholeCorpus && median > 0.1 {
			t.Errorf("%s: more than a tenth", set)
		}
	}
}

// nudge returns false if all right-hand sides are zero.
func nudge(rng *rand.Rand, p *rgsolve.Problem) bool {
	changed := 0
	for _, i := range rng.Perm(len(p.RowLower)) {
		lower, upper, factor := p.RowLower[i], p.RowUpper[i], 1+0.01*float64(2*rng.IntN(2)-1)
		p.RowLower[i], p.RowUpper[i] = factor*lower, factor*upper
		if p.RowLower[i] != lower || p.RowUpper[i] != upper {
			if changed++; changed == 10 {
				break
			}
		}
	}
	return changed > 0
}

func permute(rng *rand.Rand, p *rgsolve.Problem) {
	m, n := p.Dims()
	rows, cols := rng.Perm(m), rng.Perm(n)
	p.A, p.Q = permuteMatrix(p.A, rows, cols), permuteMatrix(p.Q, cols, cols)
	p.RowLower, p.RowUpper = permuteVector(p.RowLower, rows), permuteVector(p.RowUpper, rows)
	p.Lower, p.Upper, p.Cost = permuteVector(p.Lower, cols), permuteVector(p.Upper, cols), permuteVector(p.Cost, cols)
}

func permuteMatrix(a mat.Matrix, rows, cols []int) mat.Matrix {
	if a == nil {
		return nil
	}
	b := sparse.NewCOO(len(rows), len(cols), nil, nil, nil)
	a.(mat.NonZeroDoer).DoNonZero(func(i, j int, v float64) { b.Set(rows[i], cols[j], v) })
	return b
}

func permuteVector(v []float64, place []int) []float64 {
	w := make([]float64, len(v))
	for k, x := range v {
		w[place[k]] = x
	}
	return w
}

// countdown is a context that is cancelled at a given poll.
type countdown struct {
	context.Context
	polls atomic.Int64
}

func (c *countdown) Err() error {
	if c.polls.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// An interrupt may come in any phase, even halfway through a factorization. The
// run must say so, and a Solver must then go on to the right answer.
func TestInterruptAtAnyPoll(t *testing.T) {
	for _, set := range []string{"netlib", "qp", "netlib-nlp"} {
		rng := rand.New(rand.NewPCG(uint64(*firstSeed), 7))
		for e := range corpus(t, set) {
			whole := &countdown{Context: t.Context()}
			whole.polls.Store(math.MaxInt64)
			_, err := rgsolve.Solve(whole, e.problem, nil)
			if err != nil {
				t.Fatal(err)
			}
			ctx := &countdown{Context: t.Context()}
			ctx.polls.Store(rng.Int64N(math.MaxInt64 - whole.polls.Load()))
			var solver rgsolve.Solver
			if res, err := solver.Solve(ctx, e.problem, nil); err != nil {
				t.Fatal(err)
			} else if res.Status != rgsolve.Interrupted {
				e.check(t, res)
			}
			res, err := solver.Solve(t.Context(), e.problem, &rgsolve.Options{TimeLimit: time.Minute})
			if err != nil {
				t.Fatal(err)
			}
			e.check(t, res)
		}
	}
}

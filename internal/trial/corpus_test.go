package trial

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

var wholeCorpus = flag.Bool("whole-corpus", false, "take the large files of the corpus too")

// quickSize is the largest compressed file of an ordinary run.
const quickSize = 20_000

// eachCase solves the files that a set's index.tsv lists, after prepare, and
// compares with the status and objective given there.
func eachCase(t *testing.T, set string, method rgsolve.Method, prepare func(*rgsolve.Problem)) {
	folder := os.Getenv("RGSOLVE_CORPUS")
	if folder == "" {
		t.Skip("RGSOLVE_CORPUS is not set")
	}
	index, err := os.ReadFile(filepath.Join(folder, set, "index.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	counts := map[rgsolve.Status]int{}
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
		prepare(p)
		res := mustSolve(t, p, &rgsolve.Options{Method: method})
		counts[res.Status]++
		want, _ := strconv.ParseFloat(fields[2], 64)
		if string(res.Status) != fields[1] || res.Status == rgsolve.Optimal && math.Abs(res.Objective-want) > 1e-6*max(1, math.Abs(want)) {
			t.Errorf("%s: %s at %.10g, want %s at %s", fields[0], res.Status, res.Objective, fields[1], fields[2])
		}
	}
	t.Logf("%s: %v", set, counts)
}

func TestDisguisedCorpus(t *testing.T) {
	for _, set := range []string{"netlib", "infeasible", "qp"} {
		rng := rand.New(rand.NewPCG(uint64(*firstSeed), 5))
		eachCase(t, set, rgsolve.Auto, func(p *rgsolve.Problem) { permute(rng, p) })
	}
}

func TestNonlinearCorpus(t *testing.T) {
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.LBFGS} {
		eachCase(t, "small", method, func(*rgsolve.Problem) {})
		eachCase(t, "netlib-nlp", method, func(*rgsolve.Problem) {})
	}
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

package modelfile_test

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

type modelWriter func(io.Writer, *rgsolve.Problem) error

var modelWriters = []modelWriter{modelfile.WriteMPS, modelfile.WriteLP}

var awkwardNames = []string{"", "x", "x", "x1", "r2", "a b", "a_b", "ab", "1st", ".5", "e1", "end", "St", "free", "inf", "NaN", "subject", "to", "OBJ", "obj", "RHS", "BND",
	"$x", "*x", "'MARKER'", "x[1, 2]", "x[", "[x]", "a-b", "a:b", `a\b`, "/x", "tab\there", "line\nbreak", "é", "\xe9", "−x", "~range_1", "=1+1", `"q"`, "#1", "a,b", "{"}

func randomNumber(rng *rand.Rand) float64 {
	switch rng.IntN(4) {
	case 0:
		return float64(rng.IntN(5) - 2)
	case 1:
		return rng.NormFloat64() * math.Pow10(rng.IntN(50)-33)
	}
	return rng.NormFloat64()
}

func randomBounds(rng *rand.Rand, count int) (lower, upper []float64, names []string) {
	for range count {
		a, b := randomNumber(rng), randomNumber(rng)
		pair := [][2]float64{{a, a}, {-inf, a}, {a, inf}, {-inf, inf}, {0, inf}, {min(a, b), max(a, b)}}[min(rng.IntN(9), 5)]
		lower, upper = append(lower, pair[0]), append(upper, pair[1])
		names = append(names, awkwardNames[rng.IntN(len(awkwardNames))])
	}
	return lower, upper, names
}

// randomMatrix returns a matrix in the form that the readers give.
func randomMatrix(rng *rand.Rand, m, n int, symmetric bool) *sparse.CSC {
	full := make([]float64, m*n)
	start, index, value := []int{0}, []int{}, []float64{}
	for j := range n {
		for i := range m {
			if symmetric && i < j {
				full[j*m+i] = full[i*m+j]
			} else if rng.IntN(2) == 0 {
				full[j*m+i] = randomNumber(rng)
			}
			if full[j*m+i] != 0 {
				index, value = append(index, i), append(value, full[j*m+i])
			}
		}
		start = append(start, len(index))
	}
	return sparse.NewCSC(m, n, start, index, value)
}

func randomProblem(rng *rand.Rand) *rgsolve.Problem {
	m, n := rng.IntN(8), rng.IntN(8)
	p := &rgsolve.Problem{A: randomMatrix(rng, m, n, false), Constant: randomNumber(rng), Maximize: rng.IntN(2) == 0, Name: "a model"}
	p.Lower, p.Upper, p.ColumnNames = randomBounds(rng, n)
	p.RowLower, p.RowUpper, p.RowNames = randomBounds(rng, m)
	for range n {
		p.Cost = append(p.Cost, randomNumber(rng))
	}
	if q := randomMatrix(rng, n, n, true); q.NNZ() > 0 && rng.IntN(2) == 0 {
		p.Q = q
	}
	if n > 0 && rng.IntN(2) == 0 {
		p.Integer = make([]bool, n)
		for range n {
			p.Integer[rng.IntN(n)] = true
		}
	}
	return p
}

// roundTrip writes p, reads it back and checks that every number is the same.
func roundTrip(t *testing.T, write modelWriter, p *rgsolve.Problem) (*rgsolve.Problem, error) {
	t.Helper()
	var file strings.Builder
	if err := write(&file, p); err != nil {
		return nil, err
	}
	back := mustRead(t, file.String())
	if !sameNumbers(p, back) {
		t.Fatalf("the model changed on its way through\n%.3000s", file.String())
	}
	return back, nil
}

func TestRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		p := randomProblem(rng)
		for _, write := range modelWriters {
			back, err := roundTrip(t, write, p)
			if err != nil {
				t.Fatal(err)
			}
			if k := slices.Index(p.ColumnNames, "x"); back.Name != p.Name || k >= 0 && back.ColumnNames[k] != "x" {
				t.Fatalf("the names %q, %q became %q, %q", p.Name, p.ColumnNames, back.Name, back.ColumnNames)
			}
		}
	}
}

func TestWriteFillsIn(t *testing.T) {
	var none *mat.Dense
	p := &rgsolve.Problem{A: mat.NewDense(1, 2, []float64{1, 2}), RowUpper: []float64{3}, Q: none}
	for _, write := range modelWriters {
		var file strings.Builder
		if err := write(&file, p); err != nil {
			t.Fatal(err)
		}
		if got, want := describe(mustRead(t, file.String())), "min; 0 x1 [-Inf,+Inf]; 0 x2 [-Inf,+Inf]; r1 [-Inf,3] 1 2"; got != want {
			t.Errorf("got %s", got)
		}
	}
}

// Other readers give a marked column the upper bound 1 unless a record says otherwise.
func TestWriteMPSFreesIntegersAbove(t *testing.T) {
	var file strings.Builder
	if err := modelfile.WriteMPS(&file, mustRead(t, "min x + y + z\nbounds\n y >= 2\ngeneral\n x y\nend")); err != nil {
		t.Fatal(err)
	}
	const want = "MARKER 'MARKER' 'INTORG' x OBJ 1 y OBJ 1 MARKER 'MARKER' 'INTEND' z OBJ 1 RHS BOUNDS PL BND x LO BND y 2 PL BND y ENDATA"
	if !strings.HasSuffix(strings.Join(strings.Fields(file.String()), " "), want) {
		t.Error(&file)
	}
}

func TestWriteRefuses(t *testing.T) {
	one := []float64{1}
	for want, p := range map[string]*rgsolve.Problem{
		"nil":          nil,
		"nonlinear":    {Cost: one, Func: func([]float64) float64 { return 0 }},
		"Cost[0]":      {Cost: []float64{math.NaN()}},
		"Lower[0]":     {Lower: []float64{inf}},
		"Upper: has":   {Cost: one, Upper: []float64{1, 2}},
		"Integer: has": {Cost: one, Integer: []bool{true, true}},
		"symmetric":    {Q: mat.NewDense(2, 2, []float64{1, 2, 0, 1})},
		"out of range": {A: sparse.NewCSC(1, 1, []int{0, 1}, []int{5}, one)},
		"malformed":    {A: sparse.NewCSC(1, 1, []int{0, 9}, []int{0}, one)},
	} {
		for _, write := range modelWriters {
			var file strings.Builder
			if err := write(&file, p); err == nil || !strings.Contains(err.Error(), want) || file.Len() > 0 {
				t.Errorf("got %v and %d bytes, want %s", err, file.Len(), want)
			}
		}
	}
}

func TestCrossedRow(t *testing.T) {
	p := mustRead(t, "min x st a: 2 <= x <= 1 end")
	if _, err := roundTrip(t, modelfile.WriteMPS, p); err == nil || !strings.Contains(err.Error(), `row "a"`) {
		t.Errorf("MPS: %v", err)
	}
	if _, err := roundTrip(t, modelfile.WriteLP, p); err != nil {
		t.Errorf("LP: %v", err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsSurface(t *testing.T) {
	p, start := mustRead(t, "min x end"), &rgsolve.WarmStart{}
	for k, err := range []error{
		modelfile.WriteMPS(fullDisk{}, p), modelfile.WriteLP(fullDisk{}, p),
		modelfile.WriteBasis(fullDisk{}, p, start), modelfile.WriteState(fullDisk{}, p, start),
	} {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("writer %d: %v", k, err)
		}
	}
}

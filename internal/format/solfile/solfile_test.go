package solfile

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/nl"
)

var inf = math.Inf(1)

// sample is the optimum of: maximize 3a + b/8 with a + b ≤ 4.5, a − b ≥ 0, 0 ≤ a ≤ 3, b ≥ 0.
func sample() *Solution {
	return &Solution{
		File: "sample.lp",
		Problem: &rgsolve.Problem{
			A: mat.NewDense(2, 2, []float64{1, 1, 1, -1}), Cost: []float64{3, 0.125}, Maximize: true,
			RowLower: []float64{-inf, 0}, RowUpper: []float64{4.5, 1e30}, Lower: []float64{0, 0}, Upper: []float64{3, inf},
			ColumnNames: []string{"a", "b"}, RowNames: []string{"total", "order"},
		},
		Result: &rgsolve.Result{
			Status: rgsolve.Optimal, Objective: 9.1875, Method: rgsolve.Dual, Certified: true, Iterations: 1, Elapsed: time.Millisecond,
			X: []float64{3, 1.5}, Activities: []float64{4.5, 1.5}, Y: []float64{0.125, 0}, ReducedCosts: []float64{2.875, 0},
			ColumnStates: []rgsolve.State{rgsolve.AtUpper, rgsolve.Basic}, RowStates: []rgsolve.State{rgsolve.AtUpper, rgsolve.Basic},
			Phases: []rgsolve.Phase{{Name: "dual", Iterations: 1, Elapsed: time.Millisecond}},
			Ranging: &rgsolve.Ranging{
				Cost: []rgsolve.Range{{Lower: 0.125, Upper: inf}, {Lower: 0, Upper: 3}},
				RHS:  []rgsolve.Range{{Lower: 3, Upper: 6}, {Lower: -inf, Upper: 1.5}},
			},
		},
	}
}

type writer func(io.Writer, *Solution) error

func withHeader(h nl.Header) writer {
	h.Variables, h.Constraints = 2, 2
	return func(w io.Writer, s *Solution) error {
		return WriteAMPL(w, Reply{Solution: s, Solver: "rgsolve", Header: h, Feasible: true})
	}
}

var formats = map[string]writer{
	"version1.txt":         WriteText,
	"version1.csv":         WriteCSV,
	"version1-phases.json": WriteJSON,
	"ampl.sol":             withHeader(nl.Header{Options: []int{1, 1, 0}}),
}

func written(t *testing.T, write writer, s *Solution) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := write(&b, s); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func decoded[T any](t *testing.T, write writer, s *Solution) (v T) {
	t.Helper()
	if err := json.Unmarshal(written(t, write, s), &v); err != nil {
		t.Fatal(err)
	}
	return v
}

// Users' programs read these layouts, so the samples may gain keys but never change.
func TestStoredSamples(t *testing.T) {
	for name, write := range formats {
		want, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		if got := written(t, write, sample()); !bytes.Equal(got, want) {
			t.Errorf("%s is now:\n%s", name, got)
		}
	}
}

func TestJSONKeepsTheFirstReleasesKeys(t *testing.T) {
	stored, err := os.ReadFile(filepath.Join("testdata", "version1.json"))
	if err != nil {
		t.Fatal(err)
	}
	var want map[string]json.RawMessage
	if err := json.Unmarshal(stored, &want); err != nil {
		t.Fatal(err)
	}
	got := decoded[map[string]json.RawMessage](t, WriteJSON, sample())
	for key, value := range want {
		if !bytes.Equal(got[key], value) {
			t.Errorf("%s is %s, not %s", key, got[key], value)
		}
	}
}

func TestJSONLosesNoDigit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := []float64{0, 1e15, -1e15 + 1, 1 << 62, 1e300, math.MaxFloat64, math.SmallestNonzeroFloat64}
	for len(x) < 20000 { // several buffers' worth
		x = append(x, math.Ldexp(random.NormFloat64(), random.IntN(200)-100))
	}
	s := &Solution{Problem: &rgsolve.Problem{Cost: x}, Result: &rgsolve.Result{X: x}}
	if got := decoded[struct{ X []float64 }](t, WriteResult, s); !slices.Equal(got.X, x) {
		t.Error("x does not read back as it was")
	}
}

func TestJSONHasNullForWhatDoesNotExist(t *testing.T) {
	s := sample()
	s.Result = &rgsolve.Result{Status: rgsolve.TimeLimit, Objective: math.NaN(), DualInfeasibility: inf, Y: []float64{math.NaN(), 2}}
	got := decoded[map[string]json.RawMessage](t, WriteJSON, s)
	for _, key := range []string{"objective", "method", "dual_infeasibility", "x", "reduced_costs", "certificate", "activities", "row_states"} {
		if string(got[key]) != "null" {
			t.Errorf("%s is %s, want null", key, got[key])
		}
	}
	if string(got["y"]) != "[null,2]" {
		t.Errorf("y is %s", got["y"])
	}

	s = &Solution{Problem: &rgsolve.Problem{Cost: []float64{1}}, Result: &rgsolve.Result{Status: rgsolve.Optimal, X: []float64{0}}}
	if y := decoded[map[string]json.RawMessage](t, WriteResult, s)["y"]; string(y) != "[]" {
		t.Errorf("without rows y is %s, want []", y)
	}
}

func TestJSONNames(t *testing.T) {
	names := []string{`q"b\`, "\x1b[2J\x7f\u009b\n", "größe 😀", "caf\xe9", "caf\xe8"}
	s := &Solution{Problem: &rgsolve.Problem{ColumnNames: names}, Result: new(rgsolve.Result)}
	got := decoded[struct {
		Names []string `json:"column_names"`
	}](t, WriteResult, s)
	if want := append(names[:3:3], "café", "cafè"); !slices.Equal(got.Names, want) {
		t.Errorf("got %q, want %q", got.Names, want)
	}
}

func TestNoControlCharacterGetsOut(t *testing.T) {
	const hostile = "a\x1b[31m\r\t\x00\x9b\u009b\u202e\xff"
	s := sample()
	s.File, s.Problem.ColumnNames[0], s.Problem.RowNames[0] = hostile, hostile, hostile
	s.Result.Conflict = &rgsolve.Conflict{RowUpper: []int{0}, Lower: []int{0}}
	for name, write := range formats {
		got := written(t, write, s)
		steers := func(r rune) bool { return r != '\n' && unicode.IsControl(r) || r == '\u202e' }
		if !utf8.Valid(got) || bytes.ContainsFunc(got, steers) {
			t.Errorf("%s: %q", name, got)
		}
	}
}

func TestCSVNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		"=1+1": "'=1+1", "+a": "'+a", "-a": "'-a", "@a": "'@a", " =a": "' =a", "'a": "''a", "\t=a": `\x09=a`,
		`a,"b"`: `a,"b"`, "a=b": "a=b",
	} {
		s := sample()
		s.Problem.ColumnNames[0] = name
		records, err := csv.NewReader(bytes.NewReader(written(t, WriteCSV, s))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		if got := records[3][1]; got != want {
			t.Errorf("%q is written as %q, want %q", name, got, want)
		}
	}
}

func TestAMPLToleranceAndMissingDuals(t *testing.T) {
	s := sample()
	s.Result.Status, s.Result.Y[0] = rgsolve.IterationLimit, math.NaN()
	got := written(t, withHeader(nl.Header{Options: []int{1, 3, 0}, HasTolerance: true, Tolerance: 0.5}), s)
	if want := strings.ReplaceAll(" Options 5 1 3 0 2 0 2 2 0.5 3 1.5 ", " ", "\n") + "objno 0 400\n"; !bytes.Contains(got, []byte(want)) {
		t.Errorf("got:\n%s", got)
	}
}

func TestAMPLLimitCodes(t *testing.T) {
	for status, want := range map[rgsolve.Status][2]int{
		rgsolve.IterationLimit: {400, 473}, rgsolve.TimeLimit: {401, 472}, rgsolve.Interrupted: {402, 471},
	} {
		s := sample()
		s.Result.Status = status
		with, without := Reply{Solution: s, Feasible: true}, Reply{Solution: s}
		if got := [2]int{with.solveResult(), without.solveResult()}; got != want {
			t.Errorf("%s: got %v, want %v", status, got, want)
		}
		const phrase = "time limit, feasible solution"
		if strings.Contains(with.Message(), phrase) != (status == rgsolve.TimeLimit) || strings.Contains(without.Message(), phrase) {
			t.Errorf("%s: the messages are %q and %q", status, with.Message(), without.Message())
		}
	}
}

func TestAMPLBoundDuals(t *testing.T) {
	s := &Solution{
		Problem: &rgsolve.Problem{Lower: []float64{0, 0, 1, -inf, 0}, Upper: []float64{1, 1, 1, inf, 1}},
		Result:  &rgsolve.Result{ReducedCosts: []float64{2, -3, -4, 1e-17, math.NaN()}},
	}
	for maximize, want := range map[bool]string{
		false: "lower_bound_duals 0 2 1 0 2 0 3 0 suffix 4 4 18 0 0 upper_bound_duals 0 0 1 -3 2 -4 3 0",
		true:  "lower_bound_duals 0 0 1 -3 2 -4 3 0 suffix 4 4 18 0 0 upper_bound_duals 0 2 1 0 2 0 3 0",
	} {
		s.Problem.Maximize = maximize
		if got := strings.Join(strings.Fields(string(written(t, withHeader(nl.Header{}), s))), " "); !strings.Contains(got, want) {
			t.Errorf("got %s", got)
		}
	}
}

func TestAMPLHeaderWithoutOptions(t *testing.T) {
	if got := written(t, withHeader(nl.Header{}), sample()); !bytes.Contains(got, []byte("Options\n3\n0\n0\n0\n2\n")) {
		t.Errorf("got:\n%s", got)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsComeBack(t *testing.T) {
	for name, write := range formats {
		if err := write(fullDisk{}, sample()); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// BenchmarkWriteResult has a vertex's mix: mostly zeros, and a fifth in full precision.
func BenchmarkWriteResult(b *testing.B) {
	x := make([]float64, 200_000)
	for j := 0; j < len(x); j += 5 {
		x[j] = math.Sqrt(float64(j))
	}
	s := &Solution{Problem: &rgsolve.Problem{Cost: x}, Result: &rgsolve.Result{X: x, ReducedCosts: x}}
	for b.Loop() {
		WriteResult(io.Discard, s)
	}
}

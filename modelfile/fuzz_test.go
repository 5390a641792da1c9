package modelfile_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/modelfile"
)

// addSeeds gives the fuzzer each file, and some damaged copies of it so that an
// ordinary test run is a short campaign too.
func addSeeds(f *testing.F, dialects []dialect) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, d := range dialects {
		file := strings.ReplaceAll(d.file, "|", "\n")
		f.Add(file)
		for range 20 {
			at, from := rng.IntN(len(file)), rng.IntN(len(file))
			f.Add(file[:at] + file[from:min(from+rng.IntN(8), len(file))] + file[min(at+rng.IntN(4), len(file)):])
		}
	}
}

// refused reports whether there is an error, which must be an Error on one line.
func refused(t *testing.T, err error) bool {
	if _, ok := errors.AsType[*modelfile.Error](err); err != nil && (!ok || strings.ContainsAny(err.Error(), "\n\r\x1b")) {
		t.Fatalf("unfit error %q", err)
	}
	return err != nil
}

// fuzzModel checks that whatever is read survives both writers.
func fuzzModel(t *testing.T, file string) {
	p, _, err := readString(t, file, false)
	if refused(t, err) {
		return
	}
	if slices.ContainsFunc(slices.Concat(p.Cost, p.Lower, p.Upper, p.RowLower, p.RowUpper), math.IsNaN) {
		t.Fatalf("NaN in %s", describe(p))
	}
	for _, write := range modelWriters {
		roundTrip(t, write, p) // a writer may refuse, but not change a number
	}
}

func FuzzMPS(f *testing.F) {
	addSeeds(f, mpsDialects)
	f.Fuzz(fuzzModel)
}

func FuzzLP(f *testing.F) {
	addSeeds(f, lpDialects)
	f.Fuzz(fuzzModel)
}

func FuzzWarmStart(f *testing.F) {
	addSeeds(f, warmStartFiles)
	f.Add("rgsolve-state 1\nrow \"b\" upper -0.5\nend\n")
	f.Fuzz(func(t *testing.T, file string) {
		problems := []*rgsolve.Problem{mustRead(t, threeColumns), mustRead(t, strings.Replace(threeColumns, "x + z", "[ x * z ]", 1))}
		for _, p := range problems {
			start, err := modelfile.ReadWarmStart(strings.NewReader(file), "f", p, nil)
			if !refused(t, err) && (len(start.ColumnStates) != 3 || len(start.RowStates) != 2 || len(start.X) != 3 || start.Y != nil && len(start.Y) != 2) {
				t.Fatalf("got %v", start)
			}
		}
	})
}

func FuzzStart(f *testing.F) {
	p := &rgsolve.Problem{ColumnNames: []string{"x", "y", "z"}, Integer: []bool{true, false, false}}
	seeds := slices.Clone(startFiles)
	for _, write := range solutionWriters {
		var file strings.Builder
		write(&file, &solfile.Solution{Problem: p, Result: &rgsolve.Result{X: []float64{1, 2, 3}}})
		seeds = append(seeds, dialect{file: file.String()})
	}
	addSeeds(f, seeds)
	f.Fuzz(func(t *testing.T, file string) {
		x, err := modelfile.ReadStart(strings.NewReader(file), "f", p)
		if !refused(t, err) && (len(x) != 3 || slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })) {
			t.Fatalf("got %v", x)
		}
	})
}

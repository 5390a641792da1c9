package modelfile_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

const threeColumns = "min x + y + z st a: 1 <= x + y <= 2 b: x + z <= 5 bounds y free z <= 4 end"

func TestStoredState(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.state")
	if err != nil {
		t.Fatal(err)
	}
	start, err := modelfile.ReadWarmStart(strings.NewReader(string(stored)), "f", mustRead(t, threeColumns), nil)
	if got, want := fmt.Sprint(start), "&{[basic superbasic upper] [lower basic] [0.30000000000000004 -1.5e-07 4] []}"; err != nil || got != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestWarmStartRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		p := randomProblem(rng)
		m, n := p.Dims()
		p.Lower, p.Upper, p.RowLower, p.RowUpper = nil, nil, nil, nil
		states, x := make([]rgsolve.State, n+m), make([]float64, n)
		for k, v := range rng.Perm(n + m) {
			if states[v] = rgsolve.State(rng.IntN(3)); k < m {
				states[v] = rgsolve.Basic
			}
		}
		for j := range x {
			x[j] = randomNumber(rng)
		}
		start := &rgsolve.WarmStart{ColumnStates: states[:n], RowStates: states[n:], X: x}

		var state, basis strings.Builder
		modelfile.WriteState(&state, p, start)
		if back, err := modelfile.ReadWarmStart(strings.NewReader(state.String()), "f", p, nil); !reflect.DeepEqual(back, start) {
			t.Fatalf("%v became %v, %v\n%s", start, back, err, &state)
		}
		modelfile.WriteBasis(&basis, p, start)
		for k := range states {
			if states[k] == rgsolve.Superbasic {
				states[k] = rgsolve.AtLower
			}
		}
		back, err := modelfile.ReadWarmStart(strings.NewReader(basis.String()), "f", p, nil)
		if err != nil || !slices.Equal(slices.Concat(back.ColumnStates, back.RowStates), states) {
			t.Fatalf("%v became %v, %v\n%s", start, back, err, &basis)
		}
	}
}

// In these files | stands for a line end. They are read for threeColumns.
var warmStartFiles = []dialect{
	{name: "basis", file: "NAME| XU x a| UL z|ENDATA", want: "[basic lower upper] [upper basic] [NaN NaN NaN]"},
	{name: "XL on a row with only an upper bound", file: "* note|name||xl\tx\tb|endata", want: "[basic lower lower] [basic upper] [NaN NaN NaN]"},
	{name: "values", file: "NAME t VALUES| XL x a 1.5| UL z _dummy_ 4.|ENDATA", want: "[basic lower upper] [lower basic] [1.5 NaN 4]"},
	{name: "superbasic", file: "NAME| SB y 2.5|ENDATA", want: "[lower superbasic lower] [basic basic] [NaN 2.5 NaN]"},
	{name: "basis of an edited model", file: "NAME| XL gone b| XL y a|ENDATA", want: "[lower basic lower] [lower basic] [NaN NaN NaN]", warning: `f:2: "gone" is not in the model`},
	{name: "state of an edited model", file: `rgsolve-state 1|column "z" basic 2|column "gone" lower 0|row "b" upper|end`, want: "[lower lower basic] [basic upper] [NaN NaN 2]", warning: `f:3: "gone" is not in the model`},

	{name: "basis of another model", file: "NAME| XL p q|ENDATA", want: "f: no record names"},
	{name: "basis cut short", file: "NAME| XL x a|", want: "f:2: the file ends without ENDATA"},
	{name: "column twice", file: "NAME| XL x a| UL x|ENDATA", want: `f:3: "x" is listed twice`},
	{name: "no row", file: "NAME| XL x|ENDATA", want: "f:2: the XL record lacks a name"},
	{name: "a model", file: "NAME|ROWS|ENDATA", want: "f:2: expected a basis record"},
	{name: "state of another model", file: `rgsolve-state 1|row "q" upper|end`, want: "f: no record names"},
	{name: "state cut short", file: `rgsolve-state 1|column "x" basic 1.2`, want: "f:2: the file ends without"},
	{name: "later version", file: "rgsolve-state 2|end", want: `f:1: version "2" of this format`},
	{name: "comma", file: `rgsolve-state 1|column "x" basic 1,2|end`, want: `f:2: "1,2" is not a number`},
	{name: "unknown state", file: `rgsolve-state 1|row "a" free|end`, want: `f:2: unknown state "free"`},
}

func TestWarmStartFiles(t *testing.T) {
	p := mustRead(t, threeColumns)
	for _, d := range warmStartFiles {
		t.Run(d.name, func(t *testing.T) {
			warnings := ""
			start, err := modelfile.ReadWarmStart(strings.NewReader(strings.ReplaceAll(d.file, "|", "\n")), "f", p, &modelfile.Options{Warn: func(s string) { warnings += s }})
			if err != nil {
				checkError(t, err, d.want)
			} else if got := fmt.Sprint(start.ColumnStates, start.RowStates, start.X); got != d.want || !strings.HasPrefix(warnings, d.warning) {
				t.Errorf("got %s with warnings %q", got, warnings)
			}
		})
	}
}

func TestBasisWithBlanksInNames(t *testing.T) {
	p := mustRead(t, threeColumns)
	p.ColumnNames[1], p.RowNames[0] = "BAY 1", "NEED A"
	for _, record := range []string{" XU BAY 1     NEED A", " XU BAY1 NEEDA"} {
		start, err := modelfile.ReadWarmStart(strings.NewReader("NAME\n"+record+"\nENDATA\n"), "f", p, nil)
		if err != nil || start.ColumnStates[1] != rgsolve.Basic || start.RowStates[0] != rgsolve.AtUpper {
			t.Errorf("%q: %v, %v", record, start, err)
		}
	}
}

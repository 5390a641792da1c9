package modelfile_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/modelfile"
)

// In these files | stands for a line end.
var startFiles = []dialect{
	{name: "pairs", file: "# a guess|z 3||x\t1.5 # first", want: "[1.5 8 3]"},
	{name: "equals", file: "x = 1|y=-2", want: "[1 -2 9]"},
	{name: "CSV", file: "name,value|\"x\",1|,|z, 3", want: "[1 8 3]"},
	{name: "semicolons", file: "x;1;|y;2", want: "[1 2 9]"},
	{name: "column of numbers", file: "1|2.5|-3e1|", want: "[1 2.5 -30]"},
	{name: "row of numbers", file: "1 2|3", want: "[1 2 3]"},
	{name: "record of numbers", file: "1,2,3", want: "[1 2 3]"},
	{name: "array", file: "[|1, 2,|3]", want: "[1 2 3]"},
	{name: "state", file: `rgsolve-state 1|column "y" basic 2|end`, want: "[7 2 9]"},
	{name: "table", file: "sep=;|Note; Value ;NAME|a;2;y|;;|b;3; z ", want: "[7 2 3]"},
	{name: "result with fewer columns", file: `{"x":[1,null],"column_names":["z","x"]}`, want: "[7 8 1]"},
	{name: "result with more columns", file: `{"x":[1,2,3,4],"column_names":["z","gone","x","y"]}`, want: "[3 4 1]"},

	{name: "empty", file: "# nothing", want: "f: the file gives no value"},
	{name: "misspelt", file: "x 1|Y 2", want: `f:2: the model has no column "Y"`},
	{name: "misspelt in a result", file: `{"x":[1,2,3],"column_names":["x","Y","z"]}`, want: `f: the model has no column "Y"`},
	{name: "unknown kind", file: "kind,name,value|colum,x,1", want: `f:2: unknown kind "colum"`},
	{name: "comma in a table", file: "name,value|x,1,5", want: "f:2: the record has 3 cells, but there are 2 headings"},
	{name: "twice", file: "x 1|x 2", want: `f:2: "x" is listed twice`},
	{name: "no value", file: "x 1|y", want: `f:2: expected a column's name and its value`},
	{name: "comma in a pair", file: "x;1,5", want: `f:1: "1,5" is not a number`},
	{name: "comma in a list", file: "1,5|2", want: `f:1: "1,5" is not a number`},
	{name: "NaN", file: "x nan", want: `f:1: "nan" is not a number`},
	{name: "infinite", file: "1 inf 2", want: "f:1: a variable cannot have the infinite value"},
	{name: "too few", file: "1 2", want: "f:1: there are 2 numbers for 3 columns"},
	{name: "too many", file: "1 2|3 4", want: "f:2: there are more numbers"},
	{name: "broken JSON", file: "{|\"x\": [1,,]}", want: "f:2: invalid character"},
	{name: "later version", file: "rgsolve-solution 2|", want: `f:1: version "2"`},
}

func TestStartFiles(t *testing.T) {
	p := mustRead(t, threeColumns)
	p.Start = []float64{7, 8, 9}
	for _, d := range startFiles {
		t.Run(d.name, func(t *testing.T) {
			x, err := modelfile.ReadStart(strings.NewReader(strings.ReplaceAll(d.file, "|", "\n")), "f", p)
			if err != nil {
				checkError(t, err, d.want)
			} else if got := fmt.Sprint(x); got != d.want {
				t.Errorf("got %s, want %s", got, d.want)
			}
		})
	}
}

func TestStartWithAwkwardNames(t *testing.T) {
	p := &rgsolve.Problem{ColumnNames: []string{"1", "x[1, 2]", "BAY 1", "#4"}}
	x, err := modelfile.ReadStart(strings.NewReader("1 5\nx[1, 2],6\nBAY 1 7\n#4 8\n"), "f", p)
	if !slices.Equal(x, []float64{5, 6, 7, 8}) {
		t.Errorf("got %v, %v", x, err)
	}
}

var solutionWriters = []func(io.Writer, *solfile.Solution) error{solfile.WriteText, solfile.WriteCSV, solfile.WriteJSON, solfile.WriteResult}

func TestSolutionFileAsStart(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		p := randomProblem(rng)
		if len(p.Cost) == 0 {
			continue
		}
		solution := &solfile.Solution{File: "m", Problem: p, Result: &rgsolve.Result{Status: rgsolve.Optimal, X: p.Cost}}
		for _, write := range solutionWriters {
			var file strings.Builder
			write(&file, solution)
			if x, err := modelfile.ReadStart(strings.NewReader(file.String()), "f", p); !slices.Equal(x, p.Cost) {
				t.Fatalf("%v became %v, %v\n%s", p.Cost, x, err, &file)
			}
		}
	}
}

package modelfile_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/modelfile"
)

var inf = math.Inf(1)

// readString reads a model under the name "f", and returns its warnings too.
func readString(t *testing.T, file string, relax bool) (p *rgsolve.Problem, warnings string, err error) {
	opts := modelfile.Options{Relax: relax, Warn: func(message string) { warnings += message + "\n" }}
	p, err = modelfile.Read(t.Context(), strings.NewReader(file), "f", &opts)
	return p, warnings, err
}

func mustRead(t *testing.T, file string) *rgsolve.Problem {
	t.Helper()
	p, _, err := readString(t, file, false)
	if err != nil {
		t.Fatalf("%v\n%s", err, file)
	}
	return p
}

// describe spells out a model that was read, in a form short enough to write by hand.
func describe(p *rgsolve.Problem) string {
	var b strings.Builder
	b.WriteString(map[bool]string{false: "min", true: "max"}[p.Maximize])
	if p.Constant != 0 {
		fmt.Fprint(&b, " ", p.Constant)
	}
	for j, name := range p.ColumnNames {
		fmt.Fprintf(&b, "; %v %s", p.Cost[j], name)
		if p.Integer != nil && p.Integer[j] {
			b.WriteString(" int")
		}
		if p.Lower[j] != 0 || p.Upper[j] != inf {
			fmt.Fprintf(&b, " [%v,%v]", p.Lower[j], p.Upper[j])
		}
	}
	for i, name := range p.RowNames {
		fmt.Fprintf(&b, "; %s [%v,%v]", name, p.RowLower[i], p.RowUpper[i])
		for j := range p.ColumnNames {
			fmt.Fprint(&b, " ", p.A.At(i, j))
		}
	}
	if p.Q != nil {
		b.WriteString("; Q")
		for k, n := 0, len(p.Cost); k < n*n; k++ {
			fmt.Fprint(&b, " ", p.Q.At(k/n, k%n))
		}
	}
	for _, t := range products(p) {
		fmt.Fprintf(&b, "; %s has %v %s*%s", p.RowNames[t.Row], t.Value, p.ColumnNames[t.First], p.ColumnNames[t.Second])
	}
	return b.String()
}

// products returns the terms of p's quadratic rows, or nil if it cannot be written.
func products(p *rgsolve.Problem) []draft.Product {
	if p.RowExpressions == nil {
		return nil
	}
	m, err := draft.FromProblem(p)
	if err != nil {
		return nil
	}
	return m.Products
}

// dialect is a file with the model that it holds, or the start of its error.
type dialect struct {
	name, file, want string
	warning          string // the start of the first
	relax            bool
}

func checkDialects(t *testing.T, dialects []dialect) {
	for _, d := range dialects {
		t.Run(d.name, func(t *testing.T) {
			p, warnings, err := readString(t, strings.ReplaceAll(d.file, "|", "\n"), d.relax)
			if strings.HasPrefix(d.want, "f:") {
				checkError(t, err, d.want)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(p); got != d.want {
				t.Errorf("got  %s\nwant %s", got, d.want)
			}
			if !strings.HasPrefix(warnings, d.warning) || d.warning == "" && warnings != "" {
				t.Errorf("warnings %q, want %q", warnings, d.warning)
			}
		})
	}
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*modelfile.Error](err); !ok || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got error %v\nwant      %s", err, want)
	}
}

// sameNumbers reports whether two models that were read differ in names at most.
func sameNumbers(p, q *rgsolve.Problem) bool {
	numbers := func(p *rgsolve.Problem) (all [][]float64) {
		m, n := p.Dims()
		all = [][]float64{{float64(m), float64(n), p.Constant}}
		for _, part := range [][]float64{p.Cost, p.Lower, p.Upper, p.RowLower, p.RowUpper} {
			all = append(all, append([]float64{}, part...))
		}
		visit := func(i, j int, v float64) { all = append(all, []float64{float64(i), float64(j), v}) }
		p.A.(*sparse.CSC).DoNonZero(visit)
		if all = append(all, nil); p.Q != nil {
			p.Q.(*sparse.CSC).DoNonZero(visit)
		}
		return all
	}
	return p.Maximize == q.Maximize && slices.Equal(p.Integer, q.Integer) && reflect.DeepEqual(numbers(p), numbers(q)) && slices.Equal(products(p), products(q))
}

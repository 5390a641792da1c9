package rgsolve_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

func built(t *testing.T, b *rgsolve.Builder) *rgsolve.Problem {
	t.Helper()
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestBuilderAssemblesRows(t *testing.T) {
	var b rgsolve.Builder
	x, y := b.Var("x", 0, 1, 2), b.Var("y", -3, 4, 5)
	b.AtMost("most", 6, y.Times(1), x.Times(2), y.Times(3))
	b.AtLeast("least", 7)
	equal := b.Equal("equal", 8, x.Times(-1))
	b.Between("between", 9, 10, y.Times(5))
	b.AddTerms(equal, y.Times(6))
	p := built(t, &b)

	if want := mat.NewDense(4, 2, []float64{2, 4, 0, 0, -1, 6, 0, 5}); !mat.Equal(p.A, want) {
		t.Errorf("A =\n%v", mat.Formatted(p.A))
	}
	inf := math.Inf(1)
	got := slices.Concat(p.RowLower, p.RowUpper, p.Lower, p.Upper, p.Cost)
	if want := []float64{-inf, 7, 8, 9, 6, inf, 8, 10, 0, -3, 1, 4, 2, 5}; !slices.Equal(got, want) {
		t.Errorf("bounds and costs are %v, want %v", got, want)
	}
}

func TestBuilderProductsHaveNoFactorOfOneHalf(t *testing.T) {
	var b rgsolve.Builder
	x, y := b.Var("x", 0, 1, 0), b.Var("y", 0, 1, 0)
	b.AddProduct(3, x, x)
	b.AddProduct(0.1, x, y)
	b.AddProduct(0.7, y, x)
	b.AddProduct(0.2, x, y)
	q := built(t, &b).Q

	at := mat.NewVecDense(2, []float64{2, 5})
	if got, want := mat.Inner(at, q, at)/2, 3.0*2*2+2*5; math.Abs(got-want) > 1e-12 {
		t.Errorf("½xᵀQx = %g, want %g", got, want)
	}
	if !mat.Equal(q, q.T()) {
		t.Errorf("Q is not exactly symmetric:\n%v", mat.Formatted(q))
	}
}

func TestBuilderKeepsChangesWhenExtended(t *testing.T) {
	var b rgsolve.Builder
	x := b.Var("x", 0, 1, 1)
	row := b.AtMost("row", 1, x.Times(1))
	b.AddProduct(1, x, x)
	p := built(t, &b)
	p.Maximize, p.Start, p.RowUpper[row], p.Cost[x] = true, []float64{0.5}, 9, 8

	y := b.Var("y", 2, 3, 4)
	b.AtLeast("cut", 0, y.Times(1))
	if built(t, &b) != p {
		t.Fatal("a second call made another Problem")
	}
	if !p.Maximize || p.RowUpper[row] != 9 || p.Cost[x] != 8 || !slices.Equal(p.Start, []float64{0.5, 2}) {
		t.Errorf("changes were lost: %+v", p)
	}
	m, n := p.A.Dims()
	if size, _ := p.Q.Dims(); m != 2 || n != 2 || size != 2 {
		t.Errorf("A is %d by %d and Q has size %d, want 2 each", m, n, size)
	}
}

func TestBuilderReportsMisuse(t *testing.T) {
	for want, misuse := range map[string]func(*rgsolve.Builder){
		"Var 7":                      func(b *rgsolve.Builder) { b.Equal("r", 0, rgsolve.Var(7).Times(1)) },
		"Var -1":                     func(b *rgsolve.Builder) { b.AddProduct(1, 0, -1) },
		"Row 0":                      func(b *rgsolve.Builder) { b.AddTerms(0, rgsolve.Var(0).Times(1)) },
		`ColumnNames[1]: the name "`: func(b *rgsolve.Builder) { b.Var("x", 0, 1, 0) },
		"RowNames[3]":                func(b *rgsolve.Builder) { b.Equal("", 0); b.Equal("", 0); b.Equal("r", 0); b.Equal("r", 0) },
	} {
		var b rgsolve.Builder
		b.Var("x", 0, 1, 0)
		misuse(&b)
		_, err := b.Problem()
		if _, ok := errors.AsType[*rgsolve.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %s", err, want)
		}
	}
}

package draft

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

func TestAModelIsCompleteAndItsOwn(t *testing.T) {
	p := &rgsolve.Problem{A: mat.NewDense(1, 2, []float64{1, 2}), Upper: []float64{1e20, 3}, Cost: []float64{4, 5}}
	m, err := FromProblem(p)
	if inf := math.Inf(1); err != nil || !slices.Equal(slices.Concat(m.Lower, m.Upper, m.RowLower, m.RowUpper), []float64{-inf, -inf, inf, 3, -inf, inf}) {
		t.Fatalf("got %+v, %v", m, err)
	}
	if again, _ := FromProblem(m.Problem()); !reflect.DeepEqual(again, m) {
		t.Errorf("%+v has become %+v", m, again)
	}
	clear(m.Cost)
	if p.Cost[0] != 4 {
		t.Error("the model shares the problem's costs")
	}
}

func TestAFaultNamesItsField(t *testing.T) {
	a := mat.NewDense(1, 2, nil)
	for field, p := range map[string]*rgsolve.Problem{
		"Cost":     {A: a, Cost: []float64{1}},
		"Lower":    {A: a, Lower: []float64{0, math.Inf(1)}},
		"RowUpper": {A: a, RowUpper: []float64{math.NaN()}},
		"Constant": {Constant: 1e20},
		"Q":        {Q: mat.NewDense(2, 2, []float64{0, 1, 2, 0})},
	} {
		_, err := FromProblem(p)
		if fault, ok := errors.AsType[*rgsolve.InputError](err); !ok || fault.Field != field {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestAShortStartIsFilledUp(t *testing.T) {
	p := &rgsolve.Problem{A: mat.NewDense(1, 2, nil)}
	full, err := CompleteStart(p, &rgsolve.WarmStart{ColumnStates: []rgsolve.State{rgsolve.AtUpper}, X: []float64{3}})
	want := []rgsolve.State{rgsolve.AtUpper, rgsolve.AtLower, rgsolve.Basic}
	if err != nil || !slices.Equal(slices.Concat(full.ColumnStates, full.RowStates), want) || full.X[0] != 3 || !math.IsNaN(full.X[1]) {
		t.Errorf("got %+v, %v", full, err)
	}
	if _, err := CompleteStart(p, &rgsolve.WarmStart{X: make([]float64, 3)}); err == nil {
		t.Error("a start that is too long is taken")
	}
}

package attach_test

import (
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

func TestFormulaReplacesTheWholeObjective(t *testing.T) {
	p := &rgsolve.Problem{Q: mat.NewDense(5, 5, nil), Func: func([]float64) float64 { return 1 }, Nonsmooth: true, Maximize: true}
	if err := modelfile.SetObjective(t.Context(), p, "3*x2"); err != nil {
		t.Fatal(err)
	}
	if want := (&rgsolve.Problem{Cost: []float64{0, 3, 0, 0, 0}, Maximize: true}); !reflect.DeepEqual(p, want) {
		t.Errorf("got %+v", p)
	}
}

func TestAnInfiniteCoefficientLeavesTheProblem(t *testing.T) {
	p := &rgsolve.Problem{Cost: []float64{1, 2}}
	err := modelfile.SetObjective(t.Context(), p, "1e300*(1e300*x1 + x2)")
	if err == nil || !reflect.DeepEqual(p, &rgsolve.Problem{Cost: []float64{1, 2}}) {
		t.Errorf("got %+v and the error %v", p, err)
	}
}

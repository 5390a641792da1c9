package modelfile_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

func TestExpressionWithShortVectors(t *testing.T) {
	p := &rgsolve.Problem{Cost: make([]float64, 5)}
	if err := modelfile.SetObjective(t.Context(), p, "exp(x[5])"); err != nil {
		t.Fatal(err)
	}
	full := make([]float64, 5)
	if a, b := p.Expression.Eval(nil, full[:4]), p.Expression.Eval(full[:4], full); !math.IsNaN(a) || !math.IsNaN(b) {
		t.Errorf("got %v and %v", a, b)
	}
}

func ExampleSetObjective() {
	p := &rgsolve.Problem{Cost: []float64{1, 2}, ColumnNames: []string{"coal", "gas"}}
	if err := modelfile.SetObjective(context.Background(), p, "3*cost + sum(i=1..n, x[i]*log(x[i]))"); err != nil {
		fmt.Println(err)
	}
	grad := make([]float64, 2)
	fmt.Println(p.Cost, p.Expression.Eval(grad, []float64{1, 1}), grad)

	fmt.Println(modelfile.SetObjective(context.Background(), p, "coal^2 + Gas^2"))
	// Output:
	// [3 6] 0 [1 1]
	// 1:10: there is no column named "Gas"; did you mean "gas"?
}

package minor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

func validate(p *Problem, start []float64, opts *Options) error {
	if p == nil || len(start) == 0 {
		return errors.New("minor: a problem and a start are needed")
	}
	// Options.InverseHessian may be the nil one of a Result.
	if isNilPointer(p.A) {
		return errors.New("minor: A is a nil pointer")
	} else if isNilPointer(p.Q) {
		return errors.New("minor: Q is a nil pointer")
	}
	m, n := p.rows(), len(start)
	err := cmp.Or(
		checkVector("start", start, n, finite),
		checkVector("Cost", p.Cost, n, finite),
		checkVector("Lower", p.Lower, n, number),
		checkVector("Upper", p.Upper, n, number),
		checkVector("RowLower", p.RowLower, m, number),
		checkVector("RowUpper", p.RowUpper, m, number),
		checkMatrix("A", p.A, m, n),
		checkMatrix("Q", p.Q, n, n),
		checkMatrix("InverseHessian", opts.InverseHessian, n, n),
		checkOptions(opts),
		checkMethod(p, opts.Method),
	)
	if err != nil {
		return fmt.Errorf("minor: %w", err)
	}
	return nil
}

func (p *Problem) rows() int {
	if p.A == nil {
		return 0
	}
	m, _ := p.A.Dims()
	return m
}

func isNilPointer(a mat.Matrix) bool {
	v := reflect.ValueOf(a)
	return v.Kind() == reflect.Pointer && v.IsNil()
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
func number(v float64) bool { return !math.IsNaN(v) }

func checkVector(name string, v []float64, size int, valid func(float64) bool) error {
	if v != nil && len(v) != size {
		return fmt.Errorf("%s has length %d, want %d", name, len(v), size)
	}
	for i, entry := range v {
		if !valid(entry) {
			return fmt.Errorf("%s[%d] is %g", name, i, entry)
		}
	}
	return nil
}

func checkMatrix(name string, a mat.Matrix, rows, cols int) error {
	if a == nil || isNilPointer(a) {
		return nil
	}
	if m, n := a.Dims(); m != rows || n != cols {
		return fmt.Errorf("%s is %d×%d, want %d×%d", name, m, n, rows, cols)
	}
	row := make([]float64, cols)
	for i := range rows {
		for j, entry := range mat.Row(row, i, a) {
			if !finite(entry) {
				return fmt.Errorf("%s[%d,%d] is %g", name, i, j, entry)
			}
		}
	}
	return nil
}

func checkOptions(opts *Options) error {
	switch {
	case opts.Method < Auto || opts.Method > ValuesOnly:
		return fmt.Errorf("unknown Method %d", opts.Method)
	case opts.Update < OptimallyConditioned || opts.Update > UnitDeterminant:
		return fmt.Errorf("unknown Update %d", opts.Update)
	case opts.Drop < DropEarly || opts.Drop > DropAtMinimum:
		return fmt.Errorf("unknown Drop rule %d", opts.Drop)
	case opts.Tolerance < 0 || !finite(opts.Tolerance):
		return fmt.Errorf("the Tolerance is %g", opts.Tolerance)
	case opts.IterationLimit < 0:
		return fmt.Errorf("the IterationLimit is %d", opts.IterationLimit)
	}
	return nil
}

func checkMethod(p *Problem, method Method) error {
	switch {
	case p.Grad != nil && p.Func == nil:
		return errors.New("there is a Grad but no Func")
	case method == BestRitter && p.Func != nil:
		return errors.New("BestRitter takes only Cost and Q, not Func")
	case method == Luksan && p.Func != nil && p.Grad == nil:
		return errors.New("the method Luksan needs Grad; DiscreteQN does not")
	}
	return nil
}

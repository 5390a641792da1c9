package engine

import "fmt"

// WrongDerivative is the failure of a derivative check.
type WrongDerivative struct {
	Callback        string
	Argument        int
	Given, Estimate float64
}

func (w *WrongDerivative) Error() string {
	return fmt.Sprintf("%s: component %d is %g, not %g", w.Callback, w.Argument, w.Given, w.Estimate)
}

package rgsolve

import "fmt"

// InputError reports a field of Problem or Options that cannot be used.
type InputError struct {
	Field  string
	Index  int // the entry at fault, or -1
	Reason string
}

func (e *InputError) Error() string {
	if e.Index < 0 {
		return fmt.Sprintf("%s: %s", e.Field, e.Reason)
	}
	return fmt.Sprintf("%s[%d]: %s", e.Field, e.Index, e.Reason)
}

// MethodError reports that a method cannot take the problem.
type MethodError struct {
	Method Method
	Reason string
}

func (e *MethodError) Error() string { return fmt.Sprintf("method %s: %s", e.Method, e.Reason) }

// DerivativeError reports a derivative callback that disagrees with differences.
type DerivativeError struct {
	Field           string // the field of Problem that is at fault
	Variable        int    // the wrong component, as an index of the problem's variables
	Name            string // its name, if it has one
	Given, Estimate float64

	// Row is the problem's row whose derivative is wrong. It is -1 for the objective,
	// and for a Hessian of the rows that is wrong only in their weighted sum.
	Row     int
	RowName string
}

func (e *DerivativeError) Error() string {
	where := numbered("component", e.Variable, e.Name)
	if e.Row >= 0 {
		where += " of " + numbered("row", e.Row, e.RowName)
	}
	return fmt.Sprintf("%s: %s is %g, but differences give %g", e.Field, where, e.Given, e.Estimate)
}

func numbered(kind string, index int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s %d", kind, index)
	}
	return fmt.Sprintf("%s %d (%q)", kind, index, name)
}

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
}

func (e *DerivativeError) Error() string {
	name := ""
	if e.Name != "" {
		name = fmt.Sprintf(" (%q)", e.Name)
	}
	return fmt.Sprintf("%s: component %d%s is %g, but differences give %g", e.Field, e.Variable, name, e.Given, e.Estimate)
}

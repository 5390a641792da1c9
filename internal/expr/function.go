// Package expr compiles expressions to a flat tape with derivatives.
package expr

// Function is a compiled expression. It is immutable.
type Function struct{}

package rgsolve

import "github.com/rgsolve/rgsolve/internal/expr"

// Expression is a nonlinear objective compiled from a model file or a formula;
// package modelfile makes them. Unlike a callback it shows the solver its
// structure: exact sparse second derivatives, and where its kinks are. It is
// immutable, so any number of solves may share it.
type Expression expr.Function

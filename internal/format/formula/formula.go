// Package formula reads objectives and constraints written as formulas, such as
//
//	sum(i=2..n, 100*(x[i]-x[i-1]^2)^2 + (1-x[i])^2)
//
// A formula is parsed to a tree, and the tree is unrolled into an expr.Graph.
package formula

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// The limits on a formula.
const (
	maxBytes = 16 << 20
	maxDepth = 1000       // of brackets, signs and powers; it bounds the recursion
	maxSteps = 20_000_000 // operations and operands, with the ranges written out
)

// Model is what a formula may refer to.
type Model struct {
	Columns  int
	Names    []string // if there are not Columns of them, they are x1, x2, ...
	Cost     []float64
	Constant float64
}

// Error reports a fault in a formula.
type Error struct {
	Line, Column int // from 1; columns count characters
	Cause        string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Cause) }

// Read returns the graph of a formula, and its value in that graph.
func Read(formula string, model Model) (*expr.Graph, expr.Value, error) {
	src := newSource(formula)
	if src.err != nil {
		return nil, expr.Value{}, src.err
	}
	root := parse(src)
	u := unroller{source: src, model: model, graph: expr.NewGraph(model.Columns)}
	v := u.value(root)
	return u.graph, v, src.err
}

// source is the text of a formula and the first error found in it.
type source struct {
	text string
	err  error
}

func newSource(formula string) *source {
	s := &source{text: formula}
	if len(formula) > maxBytes {
		s.failf(0, "the formula is longer than the limit of %d bytes", maxBytes)
	}
	return s
}

func (s *source) failf(offset int, format string, args ...any) {
	if s.err != nil {
		return
	}
	before := s.text[:offset]
	s.err = &Error{
		Line:   1 + strings.Count(before, "\n"),
		Column: 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]),
		Cause:  fmt.Sprintf(format, args...),
	}
}

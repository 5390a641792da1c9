package nl

import (
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// maxDepth allows for writers that nest a long sum two terms at a time.
const maxDepth = 10_000_000

// operation is an operator that waits for its operands.
type operation struct {
	code       int32
	first, end int // its place in reader.operands
}

// expression reads an expression in prefix form. It keeps its own stacks, so
// that no depth of nesting can overflow the goroutine's.
func (r *reader) expression() expr.Value {
	r.pending, r.operands = r.pending[:0], r.operands[:0]
	for r.record() {
		switch letter := r.letter(); letter {
		case 'o':
			r.open()
		case 'v':
			j, _ := r.index(r.head.Variables+r.head.defined, "variable")
			r.operands = append(r.operands, r.variable(j))
		case 'n', 's', 'l':
			r.operands = append(r.operands, expr.Const(r.constant(letter)))
		case 'f':
			r.failf("imported functions are not supported")
		case 'h':
			r.failf("strings in expressions are not supported")
		default:
			r.failf("%s does not start an expression", text.Quote(string([]byte{letter})))
		}
		if r.close(); len(r.pending) == 0 && r.err == nil {
			return r.operands[0]
		}
	}
	return expr.Const(0)
}

// reserve makes room for the rest of a text file, whose letters o and v are
// mostly operators and variables, so that the graph is not copied as it grows.
func (r *reader) reserve() {
	const most = 1 << 21
	if rest := r.data[r.pos:]; r.order == nil && !r.reserved {
		r.reserved = true
		operators := min(strings.Count(rest, "o"), most)
		r.graph.Reserve(operators, operators+min(strings.Count(rest, "v"), most))
	}
}

func (r *reader) constant(letter byte) float64 {
	switch {
	case letter == 'n' || r.order == nil:
		return r.number()
	case letter == 's':
		return float64(int16(r.bits(2)))
	}
	return float64(r.integer())
}

func (r *reader) variable(j int) expr.Value {
	if j < r.head.Variables {
		return expr.Var(j)
	}
	v, ok := r.defined[j]
	if !ok {
		r.failf("variable %d is used before it is defined", j)
	}
	return v
}

// open reads an operator and, where that varies, the number of its operands.
func (r *reader) open() {
	code := r.integer()
	n := operandCount(code)
	switch n {
	case unknown:
		r.fail(operatorError(code))
	case listed:
		r.record()
		if n = r.count(); n > len(r.data)-r.pos {
			r.cutShort()
		} else if n == 0 && code != opSum {
			r.failf("operator o%d has no operands", code)
		} else if code == opPiecewise {
			n *= 2 // n slopes, the breakpoints between them, and the argument
		}
	}
	if len(r.pending) == maxDepth {
		r.fail(text.LimitError(maxDepth, "levels of nesting"))
	}
	r.pending = append(r.pending, operation{int32(code), len(r.operands), len(r.operands) + n})
}

// close applies the operators that have all their operands.
func (r *reader) close() {
	for k := len(r.pending) - 1; k >= 0 && r.pending[k].end == len(r.operands) && r.err == nil; k-- {
		op := r.pending[k]
		v, err := apply(r.graph, op.code, r.operands[op.first:])
		if err != nil {
			r.fail(err)
		}
		r.pending, r.operands = r.pending[:k], append(r.operands[:op.first], v)
		if r.graph.Size()+len(r.operands) > expr.MaxSize {
			r.fail(text.LimitError(expr.MaxSize, "operations and operands"))
		}
	}
}

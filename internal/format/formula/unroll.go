package formula

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// unroller adds a tree to a graph, once for each value of its indexes.
type unroller struct {
	*source
	model   Model
	graph   *expr.Graph
	steps   int
	indexes []float64    // the values of the enclosing ranges' indexes
	stack   []expr.Value // the arguments of the calls under way

	// Made when first needed:
	columns map[string]int
	cost    *expr.Value
}

func (u *unroller) value(t *tree) expr.Value {
	if u.steps++; u.steps > maxSteps || u.graph.Size() > expr.MaxSize {
		u.tooLong(t)
	}
	if u.err != nil {
		return expr.Value{}
	}
	switch t.kind {
	case number:
		return expr.Const(t.number)
	case index:
		return expr.Const(u.indexes[t.level])
	case name:
		return u.name(t)
	case quoted:
		return u.column(t, t.text)
	case subscript:
		return u.subscript(t)
	case negation:
		return u.value(t.args[0]).Times(-1)
	case chain:
		return u.chain(t)
	case reduction:
		if u.countTerms(t) > float64(maxSteps-u.steps) {
			u.tooLong(t)
		}
		base := len(u.stack)
		u.pushRange(t)
		return u.reduce(t, t.text, base)
	}
	return u.call(t)
}

func (u *unroller) tooLong(t *tree) {
	u.failf(t.offset, "written out, the formula is longer than the limit of %d operations and operands", maxSteps)
}

// checked returns the result of an operation, which must not be an undefined constant.
func (u *unroller) checked(v expr.Value, offset int, op string) expr.Value {
	if c, _ := v.Constant(); math.IsNaN(c) || math.IsInf(c, 0) {
		u.failf(offset, "the result of %s is undefined or infinite here", text.Quote(op))
	}
	return v
}

func (u *unroller) chain(t *tree) expr.Value {
	v := u.value(t.args[0])
	if op := t.args[1].op; op == "+" || op == "-" {
		base := len(u.stack)
		u.stack = append(u.stack, v)
		for _, arg := range t.args[1:] {
			if v = u.value(arg); arg.op == "-" {
				v = v.Times(-1)
			}
			u.stack = append(u.stack, v)
		}
		return u.reduce(t, "sum", base)
	}
	for _, arg := range t.args[1:] {
		// "i > 1 and x[i-1] > 0" must not look for x[0].
		if c, ok := v.Constant(); ok && (arg.op == "and" && c == 0 || arg.op == "or" && c != 0) {
			return u.graph.Truth(v)
		}
		v = u.checked(operator(arg.op)(u.graph, v, u.value(arg)), arg.opOffset, arg.op)
	}
	return v
}

func (u *unroller) call(t *tree) expr.Value {
	switch f, _ := findFunction(t.text); {
	case f.arity == 0:
		return u.word(f.name)
	case f.op != 0:
		return u.checked(u.graph.Apply(f.op, u.value(t.args[0])), t.offset, f.name)
	case f.name == "if":
		return u.branch(t.args[0], t.args[1], t.args[2])
	}
	base := len(u.stack)
	for _, arg := range t.args {
		v := u.value(arg)
		u.stack = append(u.stack, v)
	}
	return u.reduce(t, t.text, base)
}

// branch leaves out a branch that a condition on the indexes rules out.
func (u *unroller) branch(condition, then, otherwise *tree) expr.Value {
	v := u.value(condition)
	switch c, ok := v.Constant(); {
	case !ok:
		return u.graph.If(v, u.value(then), u.value(otherwise))
	case c != 0:
		return u.value(then)
	}
	return u.value(otherwise)
}

// reduce takes the arguments above base off the stack and applies a function.
func (u *unroller) reduce(t *tree, name string, base int) expr.Value {
	args := u.stack[base:]
	u.stack = u.stack[:base]
	if len(args) == 0 && (name == "max" || name == "min") {
		u.failf(t.offset, "the range of this %s is empty", name)
	}
	if u.err != nil {
		return expr.Value{}
	}
	return u.checked(apply(u.graph, name, args...), t.offset, name)
}

// countTerms looks ahead through ranges that nest directly, so that a huge double
// sum is refused before it fills the memory. It stops once past the limit.
func (u *unroller) countTerms(t *tree) float64 {
	first, last := u.ends(t)
	count := max(0, last-first+1)
	if body := t.args[2]; body.kind == reduction && count <= maxSteps {
		for range u.bind(first, last) {
			if count += u.countTerms(body); count > maxSteps {
				break
			}
		}
	}
	return count
}

// pushRange puts the body of a reduction on the stack for each value of its indexes.
func (u *unroller) pushRange(t *tree) {
	body := t.args[2]
	for range u.bind(u.ends(t)) {
		if body.op == "," {
			u.pushRange(body)
		} else {
			v := u.value(body)
			u.stack = append(u.stack, v)
		}
	}
}

func (u *unroller) ends(t *tree) (first, last float64) {
	const what = "the end of a range"
	return u.whole(t.args[0], what), u.whole(t.args[1], what)
}

// bind runs a loop with a new innermost index, until it ends or there is an error.
func (u *unroller) bind(first, last float64) func(yield func() bool) {
	return func(yield func() bool) {
		level := len(u.indexes)
		for i := first; i <= last && u.err == nil; i++ {
			if u.indexes = append(u.indexes[:level], i); !yield() {
				break
			}
		}
		u.indexes = u.indexes[:level]
	}
}

// whole returns the value of a tree that must be a whole number.
func (u *unroller) whole(t *tree, what string) float64 {
	const largest = 1 << 52 // so that adding 1 is exact
	c, ok := u.value(t).Constant()
	switch {
	case !ok:
		u.failf(t.offset, "%s must not depend on a variable", what)
	case c != math.Trunc(c):
		u.failf(t.offset, "%s must be a whole number, not %v", what, c)
	case math.Abs(c) > largest:
		u.failf(t.offset, "%s is too large: %v", what, c)
	}
	return c
}

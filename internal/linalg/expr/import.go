package expr

import (
	"errors"
	"fmt"
)

// Variables says what each column stands for in a Graph, or false if it is no variable.
type Variables func(column int) (Value, bool)

// Own returns the graph's own variable in a column.
func (g *Graph) Own(column int) (Value, bool) {
	return Var(column), column >= 0 && column < int(g.vars)
}

var (
	errTooLarge = fmt.Errorf("it has more than %d operations and operands", MaxSize)
	// ErrNumber is the fault of an expression that is undefined wherever it is evaluated.
	ErrNumber = errors.New("a number in it is NaN or infinite, as after log(0) or a division by 0")
)

// Import adds a tree to the graph. A part that the tree uses many times is added once.
func (g *Graph) Import(t Tree, variables Variables) (Value, error) {
	values, err := g.ImportAll([]Tree{t}, variables)
	if err != nil {
		return Value{}, err
	}
	return values[0], nil
}

// ImportAll is Import for trees that may share parts. With an error, it returns the values of the trees
// before the faulty one. It keeps its own stack, since a sum made in a loop is as deep as it is long.
func (g *Graph) ImportAll(trees []Tree, variables Variables) ([]Value, error) {
	g.reserveFor(trees)
	r := treeReader{g: g, variables: variables, shared: map[*branch]Value{}}
	for k := range trees {
		r.read(&trees[k])
		if r.err != nil {
			return r.values[:k], r.err
		}
	}
	return r.values, nil
}

func (g *Graph) reserveFor(trees []Tree) {
	var operations, arguments int
	for _, t := range trees {
		if b := t.branch; b != nil {
			// A product or a choice may need a node for each argument as well.
			operations = min(MaxSize, operations+int(min(MaxSize, b.operations+b.operations/2)))
			arguments = min(MaxSize, arguments+int(min(MaxSize, b.arguments+b.arguments/2)))
		}
	}
	if operations > 0 {
		g.Reserve(operations, arguments)
	}
}

// read leaves the value of t on top of the values.
func (r *treeReader) read(t *Tree) {
	r.visit(t)
	for len(r.path) > 0 && r.err == nil {
		top := &r.path[len(r.path)-1]
		if args := top.branch.args; top.next < len(args) {
			top.next++
			r.visit(&args[top.next-1])
		} else {
			r.leave()
		}
	}
}

type treeReader struct {
	g         *Graph
	variables Variables
	shared    map[*branch]Value

	path   []visit // the trees under way, from the root down
	values []Value // of their arguments so far
	err    error
}

type visit struct {
	*Tree
	next int // argument
}

// visit yields the value of t if that is at hand, and otherwise puts t on the path.
func (r *treeReader) visit(t *Tree) {
	b := t.branch
	switch {
	case t.isConst():
		r.yield(t, Value{})
	case b == nil:
		v, ok := r.variables(t.column)
		if !ok {
			r.err = fmt.Errorf("Var %d is not one of the model's", t.column)
			return
		}
		r.yield(t, v)
	case b.extra != nil && b.extra.misuse != "":
		r.err = errors.New(b.extra.misuse)
	default:
		if b.uses.Load() > 1 {
			if v, ok := r.shared[b]; ok {
				r.yield(t, v)
				return
			}
		}
		r.path = appendDoubling(r.path, visit{Tree: t})
	}
}

// leave replaces the values of the last tree's arguments by its own.
func (r *treeReader) leave() {
	t := r.path[len(r.path)-1].Tree
	b, first := t.branch, len(r.values)-len(t.branch.args)
	var v Value
	if b.op == call {
		v = r.g.Call(b.extra.callback, r.values[first:]...)
	} else {
		v = r.g.operate(b.op, r.values[first:])
	}
	if b.uses.Load() > 1 {
		r.shared[b] = v
	}
	if r.g.size() > MaxSize {
		r.err = errTooLarge
	}
	r.path, r.values = r.path[:len(r.path)-1], r.values[:first]
	r.yield(t, v)
}

// yield passes on the value of t, given that of its branch or column.
func (r *treeReader) yield(t *Tree, v Value) {
	v = v.Times(t.scale).Plus(t.shift)
	if notFinite(v.scale) || notFinite(v.shift) {
		r.err = ErrNumber
	}
	r.values = appendDoubling(r.values, v)
}

// operate applies an operation that needs neither a param nor a callback.
func (g *Graph) operate(op Op, args []Value) Value {
	switch op {
	case identity:
		return g.Sum(args...)
	case product:
		return g.Mul(args[0], args[1])
	case ratio:
		return g.Div(args[0], args[1])
	case power:
		return g.Pow(args[0], args[1])
	case minimum:
		return g.Min(args...)
	case maximum:
		return g.Max(args...)
	case ifElse:
		return g.If(args[0], args[1], args[2])
	}
	if op.isUnary() {
		return g.Apply(op, args[0])
	}
	return g.combine(op, args[0], args[1])
}

// Include adds a compiled function to the graph. Where that makes z·log z a
// constant at z = 0, it takes the limit.
func (g *Graph) Include(f *Function, variables Variables) (Value, error) {
	values := make([]Value, f.tape.ids())
	for k, j := range f.columns {
		v, ok := variables(int(j))
		if !ok {
			return v, fmt.Errorf("Var %d is not one of the model's", j)
		}
		values[k] = v
	}
	var args []Value
	for k := range f.tape.nodes {
		n := &f.tape.nodes[k]
		args = scaled(args[:0], f.tape.arguments(n), values)
		values[int(f.tape.vars)+k] = g.replay(&f.tape, n, args)
	}
	return g.Sum(scaled(args[:0], f.terms, values)...), nil
}

// scaled appends the value of each edge to args.
func scaled(args []Value, edges []edge, values []Value) []Value {
	for _, e := range edges {
		args = appendDoubling(args, values[e.id].Times(e.coef))
	}
	return args
}

// replay applies the operation of a node of another tape.
func (g *Graph) replay(from *tape, n *node, args []Value) Value {
	if n.op == call {
		return g.Call(from.calls[int(n.param)].Callback, args...)
	}
	if !n.op.isUnary() {
		return g.operate(n.op, args)
	}
	z := g.Sum(args...).Plus(n.shift)
	if n.op == identity || n.op == xLogX && z.isConst() && z.shift == 0 {
		return z
	}
	return g.unary(n.op, z, n.param)
}

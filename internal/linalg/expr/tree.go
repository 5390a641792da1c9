package expr

import (
	"sync/atomic"
)

// Tree is an expression that belongs to no Graph, so that a program can write one
// without naming a model. It is scale·(a branch or a column) + shift. It never changes,
// so trees may share parts. The zero Tree is the constant 0.
type Tree struct {
	scale, shift float64
	branch       *branch
	column       int
}

// branch is an operation on trees.
type branch struct {
	args []Tree
	op   Op
	// isNorm marks the root of a sum of squares.
	isNorm bool
	// uses counts, as far as 2, the branches that have this one as an argument.
	// Only those with several need to be remembered while a tree is read.
	uses atomic.Uint32
	// The operations and arguments from here down, without those that an earlier branch has counted.
	// They only say how much room to make.
	operations, arguments uint32
	extra                 *extra
}

// extra is what few branches need.
type extra struct {
	callback Callback
	misuse   string // unless empty, why the branch stands for no value
}

// Number returns the constant c.
func Number(c float64) Tree { return Tree{shift: c} }

// Column returns coefficient times the variable in column j.
func Column(coefficient float64, j int) Tree { return Tree{scale: coefficient, column: j} }

// Misuse returns a tree that Graph.Import refuses for the given reason.
func Misuse(reason string) Tree {
	return Tree{scale: 1, branch: &branch{extra: &extra{misuse: reason}}}
}

func (t Tree) isConst() bool { return t.scale == 0 && t.branch == nil }

// Times returns c·t.
func (t Tree) Times(c float64) Tree {
	if !t.isConst() {
		t.scale *= c
	}
	t.shift *= c
	return t
}

// Apply returns op(t), for an operation of one argument.
func (t Tree) Apply(op Op) Tree {
	b := &struct {
		branch
		own [1]Tree
	}{own: [1]Tree{t}}
	return b.grow(op, b.own[:])
}

func (t Tree) pair(op Op, u Tree) Tree {
	b := &struct {
		branch
		own [2]Tree
	}{own: [2]Tree{t, u}}
	return b.grow(op, b.own[:])
}

func (b *branch) grow(op Op, args []Tree) Tree {
	b.op, b.args = op, args
	b.operations, b.arguments = 1, uint32(len(args))
	for _, a := range args {
		if a.branch != nil && a.branch.uses.Load() < 2 && a.branch.uses.Add(1) == 1 {
			b.operations += a.branch.operations
			b.arguments += a.branch.arguments
		}
	}
	return Tree{scale: 1, branch: b}
}

// Add returns t + u.
func (t Tree) Add(u Tree) Tree {
	switch {
	case u.isConst():
		t.shift += u.shift
		return t
	case t.isConst():
		return u.Add(t)
	}
	return t.pair(identity, u)
}

// Mul returns t·u.
func (t Tree) Mul(u Tree) Tree {
	switch {
	case u.isConst():
		return t.Times(u.shift)
	case t.isConst():
		return u.Times(t.shift)
	}
	return t.pair(product, u)
}

// Div returns t/u.
func (t Tree) Div(u Tree) Tree { return t.pair(ratio, u) }

// Pow returns t to the power u.
func (t Tree) Pow(u Tree) Tree {
	if b := t.branch; b != nil && b.isNorm && t.shift == 0 && u == Number(2) {
		return b.args[0].Times(t.scale * t.scale) // which has no tip at 0
	}
	return t.pair(power, u)
}

// The functions of a list take it over.

// Sum adds up the terms.
func Sum(terms []Tree) Tree { return new(branch).grow(identity, terms) }

// Max returns the greatest of one or more trees.
func Max(args []Tree) Tree { return new(branch).grow(maximum, args) }

// Min returns the least of one or more trees.
func Min(args []Tree) Tree { return new(branch).grow(minimum, args) }

// Norm returns the Euclidean norm of a vector.
func Norm(entries []Tree) Tree {
	for k, t := range entries {
		entries[k] = t.Pow(Number(2))
	}
	root := Sum(entries).Apply(Sqrt)
	root.branch.isNorm = true
	return root
}

// Call returns c at the arguments.
func Call(c Callback, args []Tree) Tree {
	return (&branch{extra: &extra{callback: c}}).grow(call, args)
}

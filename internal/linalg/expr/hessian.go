package expr

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// The Hessian comes from edge pushing (Gower and Mello, "A new framework for
// the computation of Hessians"). A symmetric matrix W over the tape's values
// starts at zero. From the last node to the first, the chain rule moves the
// node's row of W to its arguments, and the node's own curvature is added; what
// is left over the variables is the Hessian. Terms that share a subexpression
// meet in its row, so a long shared sum is multiplied out only once.
//
// The pattern of W never changes. It is worked out once, as the list of the
// slots that the updates go to, in the order in which they are made.

// Limits beyond which products serve better than the matrix.
const (
	maxHessianEntries = 3_000_000
	maxHessianUpdates = 20_000_000
	freeUpdates       = 1_000_000 // about a millisecond, so always worth it
	updatesPerElement = 200       // beyond that, for each node and edge of the tape
)

// limits are those of one plan.
type limits struct {
	maxUpdates, maxEntries, maxRank int
}

func (t *tape) hessianLimits(maxRank int) limits {
	updates := min(maxHessianUpdates, freeUpdates+updatesPerElement*int64(t.size()))
	return limits{int(updates), maxHessianEntries, maxRank}
}

// hessianPlan holds the lower triangle of W in slots, the last row first.
type hessianPlan struct {
	ok     bool
	rowEnd []int32 // by id: row id has the slots rowEnd[id+1]:rowEnd[id]
	column []int32 // by slot
	target []int32 // by update: its slot

	left []cut // the rows that are not pushed, the last first
	rank int   // of what they add to the Hessian

	rows, cols []int32 // the variables' rows, which are the last slots
}

// HessianPattern lists the entries of the Hessian's lower triangle, unless it
// is too dense to be worth having. The caller must not change the slices.
func (e *Evaluator) HessianPattern() (rows, cols []int32, ok bool) {
	if e.plan == nil {
		e.plan = e.f.planAffordableHessian()
	}
	return e.plan.rows, e.plan.cols, e.plan.ok
}

func (f *Function) planAffordableHessian() *hessianPlan {
	return planHessian(&f.tape, f.tape.hessianLimits(0))
}

// Hessian stores the entries that HessianPattern lists, at u. Only the first
// call allocates.
func (e *Evaluator) Hessian(values, u []float64) {
	if _, _, ok := e.HessianPattern(); !ok {
		return
	}
	e.reach(pushed, u)
	copy(values, e.second.slots[len(e.second.slots)-len(e.plan.rows):])
}

// pushEdges fills the slots.
func (e *Evaluator) pushEdges() {
	t, p := &e.f.tape, e.plan
	e.second.slots = reuse.Zeroed(e.second.slots, len(p.column))
	w, target, left := e.second.slots, p.target, p.left
	for k := len(t.nodes) - 1; k >= 0; k-- {
		n, id := &t.nodes[k], t.vars+int32(k)
		if len(left) > 0 && left[0].id == id {
			left = left[1:]
			continue
		}
		if n.op.isStep() {
			continue
		}
		args, slope := e.edges[n.begin:n.end], e.slope[k]
		diagonal, hasDiagonal := 0.0, false
		for s := p.rowEnd[id+1]; s < p.rowEnd[id]; s++ {
			h, other := w[s]*slope, p.column[s]
			if other == id {
				diagonal, hasDiagonal = h*slope, true
				continue
			}
			for q, a := range args {
				w[target[q]] += mirrored(h*a.coef, a.id == other)
			}
			target = target[len(args):]
		}
		c := &e.second.curvature[k]
		if n.op.isCurved() {
			diagonal, hasDiagonal = diagonal+c[0], true
		}
		if hasDiagonal {
			target = addOuterProduct(w, target, diagonal, args)
		}
		if n.op == call {
			target = addBlock(w, target, e.block(n), args)
		} else if n.op.couples(1, 0) {
			target = addCouplings(w, target, n.op, c, args)
		}
	}
}

// mirrored doubles an entry off the diagonal that lands on it, where its mirror
// image lands too.
func mirrored(h float64, lands bool) float64 {
	if lands {
		return 2 * h
	}
	return h
}

// addOuterProduct adds h·aaᵀ and returns the targets that are left.
func addOuterProduct(w []float64, target []int32, h float64, args []edge) []int32 {
	for p, a := range args {
		ha := h * a.coef
		for q, b := range args[:p] {
			w[target[q]] += mirrored(ha*b.coef, a.id == b.id)
		}
		w[target[p]] += ha * a.coef
		target = target[p+1:]
	}
	return target
}

// addCouplings adds the curvature of a binary node and returns the targets that
// are left.
func addCouplings(w []float64, target []int32, op Op, curvature *[3]float64, args []edge) []int32 {
	for p := range 2 {
		for q := range p + 1 {
			if op.couples(p, q) {
				w[target[0]] += mirrored(curvature[p+q], p != q && args[0].id == args[1].id)
				target = target[1:]
			}
		}
	}
	return target
}

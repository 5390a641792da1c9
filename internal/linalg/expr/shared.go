package expr

import (
	"math"
	"sync"
)

// idleEvaluators keeps the workspaces of Function.Eval between calls. Unlike a
// sync.Pool it hands back the last one, which may know the point already.
type idleEvaluators struct {
	mutex sync.Mutex
	stack []*Evaluator
}

func (f *Function) borrow() *Evaluator {
	idle := &f.idle
	idle.mutex.Lock()
	last := len(idle.stack) - 1
	if last < 0 {
		idle.mutex.Unlock()
		return f.NewEvaluator()
	}
	e := idle.stack[last]
	idle.stack = idle.stack[:last]
	idle.mutex.Unlock()
	return e
}

func (f *Function) giveBack(e *Evaluator) {
	f.idle.mutex.Lock()
	f.idle.stack = append(f.idle.stack, e)
	f.idle.mutex.Unlock()
}

// Eval returns the value at the problem's point x and, unless grad is nil, stores the
// gradient by the problem's columns. Goroutines may call it at once.
func (f *Function) Eval(grad, x []float64) float64 {
	e := f.borrow()
	e.gather(x)
	if grad == nil {
		e.advance(values)
	} else {
		e.advance(adjoints)
		e.scatter(grad)
	}
	sum := e.sum
	f.giveBack(e)
	return sum
}

// gather moves to the problem's point x. It compares bits, since 0 and −0 are
// different points to atan2, and an earlier caller's must not show.
func (e *Evaluator) gather(x []float64) {
	point, changed := e.value[:len(e.f.columns)], uint64(0)
	for k, j := range e.f.columns {
		changed |= math.Float64bits(point[k]) ^ math.Float64bits(x[j])
		point[k] = x[j]
	}
	if changed != 0 || e.f.HasCalls() { // a callback may read data that has changed
		e.known = nothing
	}
}

func (e *Evaluator) scatter(grad []float64) {
	own := e.adjoint[:len(e.f.columns)]
	if len(own) == len(grad) {
		copy(grad, own)
		return
	}
	clear(grad)
	for k, j := range e.f.columns {
		grad[j] = own[k]
	}
}

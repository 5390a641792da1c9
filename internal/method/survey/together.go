package survey

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// combination returns the sum of the lines, each times its weight.
func (s *Site) combination(lines []*line, weights []float64) line {
	move := make([]float64, len(s.X))
	for i, l := range lines {
		for k, j := range l.Index {
			move[j] += weights[i] * l.Value[k]
		}
	}
	return s.newLine(feasible.Sparse(move))
}

// kinkAtVertex reports whether the objective rises markedly less when the given edges leave
// their bounds together than one by one, as at the tip of a norm. That they all lead
// uphill then says nothing of the directions between them.
func (s *Site) kinkAtVertex(edges []*line) bool {
	const marked = 0.1
	if len(edges) < 2 {
		return false
	}
	steps := make([]float64, len(edges))
	for i, l := range edges { // a mean of feasible steps is feasible
		steps[i] = math.Copysign(l.step, l.ahead-l.back) / float64(len(edges))
	}
	together := s.combination(edges, steps)
	rises := func(t float64) (least, deficit float64) {
		least, deficit = math.Inf(1), -s.change(&together, t)
		for i, l := range edges {
			rise := s.change(l, t*steps[i])
			least, deficit = min(least, rise), deficit+rise
		}
		return least, deficit
	}
	least, wider := rises(1)
	if !(wider > marked*least && wider > gainShare*s.size) {
		return false
	}
	_, deficit := rises(1.0 / narrowing)
	return showsKink(deficit, wider) && s.isClear(&together, 1.0/narrowing, deficit)
}

// maxModelled is the most edges for a quadratic model, which then costs about as
// many values as the searches along them.
const maxModelled = 20

// newtonStep fits a quadratic to values along the edges that have room both ways and
// along each two of them, and reports whether its minimum is a lower point.
// In a narrow valley, as that of a fit with nearly dependent parameters, no edge
// alone leads down.
func (s *Site) newtonStep() bool {
	// ridge, relative to the diagonal, is about the rounding error of the entries.
	const ridge = 1e-11
	edges := make([]*line, 0, len(s.lines))
	for k := range s.lines {
		if l := &s.lines[k]; l.isEdge && l.step > 0 && 2*l.step/narrowing <= min(l.back, l.ahead) {
			edges = append(edges, l)
		}
	}
	r := len(edges)
	if r < 2 || r > maxModelled {
		return false
	}
	hessian, fall, steps := mat.NewSymDense(r, nil), make([]float64, r), make([]float64, r)
	for i, l := range edges {
		steps[i] = l.step / narrowing
		back, ahead := s.sides(l, steps[i])
		fall[i] = (back - ahead) / 2
		hessian.SetSym(i, i, back+ahead)
	}
	for i, l := range edges {
		for k, other := range edges[:i] {
			second := s.changeAlongTwo(l, steps[i], other, steps[k]) + s.changeAlongTwo(l, -steps[i], other, -steps[k])
			hessian.SetSym(i, k, (second-hessian.At(i, i)-hessian.At(k, k))/2)
		}
	}
	for i := range r {
		hessian.SetSym(i, i, (1+ridge)*hessian.At(i, i))
	}
	var factor mat.Cholesky
	var newton mat.VecDense
	if !factor.Factorize(hessian) || factor.SolveVecTo(&newton, mat.NewVecDense(r, fall)) != nil {
		return false
	}
	promise := 0.0
	for i := range steps {
		promise += fall[i] * newton.AtVec(i) / 2
		steps[i] *= newton.AtVec(i)
	}
	if !(promise > s.gain) {
		return false
	}
	l := s.combination(edges, steps)
	return l.ahead > 0 && s.descend(&l, min(1, l.ahead/2), coarse)
}

// changeAlongTwo is change for the step t along l and then u along other.
func (s *Site) changeAlongTwo(l *line, t float64, other *line, u float64) float64 {
	s.moved = append(s.moved[:0], s.X...)
	for k, j := range l.Index {
		s.moved[j] += t * l.Value[k]
	}
	if s.monitor.Halted() {
		return math.NaN()
	}
	return s.sampler.Value(s.objective, s.moved, u, other.Index, other.Value) - s.f
}

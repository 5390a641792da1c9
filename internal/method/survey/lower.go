package survey

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// Finding is what a search for a lower point has come to.
type Finding uint8

// The findings.
const (
	Nothing Finding = iota
	Lower           // the site has moved there
	Kink            // nothing lower, but differences cannot speak for this point
)

// Challenge looks for a lower point along each edge, and along several at once. It
// follows Measure.
func (s *Site) Challenge() Finding {
	found := Nothing
	var level, onBounds []int32
	var oneSided []*line
	for k := range s.lines {
		l := &s.lines[k]
		switch s.searchEdge(l) {
		case Lower:
			return Lower
		case Kink:
			found = Kink
		}
		switch j := l.Index[0]; {
		case !l.isEdge:
			// This line stands for blocked edges. Their slopes are inferred from inside, which a root makes meaningless.
			if s.Model.F.HasOpenRows() || s.beginsAsRoot(l) {
				found = Kink
			}
		case l.step == 0:
			level = append(level, j)
		case s.Basis.States()[j] != basis.Superbasic:
			onBounds, oneSided = append(onBounds, j), append(oneSided, l)
		}
	}
	if s.LeavePlateau(level, s.gain) || len(onBounds) > 1 && s.LeavePlateau(onBounds, s.gain) || s.newtonStep() {
		return Lower
	}
	// Rounding can leave one of a product's vanishing factors a trace, and the edge of another a slope.
	if len(level) > 0 && len(onBounds) > 0 && s.LeavePlateau(slices.Concat(level, onBounds), s.gain) {
		return Lower
	}
	if s.kinkAtVertex(oneSided) {
		return Kink
	}
	return found
}

func (s *Site) searchEdge(l *line) Finding {
	t := l.step
	switch {
	case t == 0:
		return Nothing
	case t > l.back && s.descend(l, t, fine) || t > l.ahead && s.descend(l, -t, fine):
		return Lower
	case t > l.back:
		return s.tryEnd(l, -l.back)
	case t > l.ahead:
		return s.tryEnd(l, l.ahead)
	}
	return s.searchBothWays(l)
}

// searchBothWays fits parabolas over ever shorter steps, for as long as they show what matters.
func (s *Site) searchBothWays(l *line) Finding {
	const maxTrials = 12
	found, wider := Nothing, math.Inf(1)
	for trials, t := 0, l.step; trials < maxTrials; trials, t = trials+1, t/narrowing {
		back, ahead := s.sides(l, t)
		second := back + ahead
		vertex := t * (back - ahead) / (2 * second)
		if promise := second * vertex * vertex / (2 * t * t); promise > s.gain && math.Abs(vertex) < t && s.moveIfLower(l, vertex, s.change(l, vertex)) {
			return Lower
		}
		if s.moveIfLower(l, -t, back) || s.moveIfLower(l, t, ahead) {
			return Lower
		}
		if !(second > s.gain) {
			break
		}
		switch {
		case second < gainShare*s.size:
		case showsKink(second, wider) && s.isClear(l, t, second):
			found = Kink
		default:
			found = Nothing
		}
		wider = second
	}
	return found
}

// narrowing is the ratio of two steps whose second differences are compared.
const narrowing = 8

// showsKink compares two second differences. They fall by the square of the ratio of
// their steps where the objective is smooth, and by that ratio at a kink.
func showsKink(second, wider float64) bool { return 2*narrowing*second > wider }

// IsSmooth reports whether every edge has room both ways and shows no kink. It follows Measure.
func (s *Site) IsSmooth() bool {
	return !slices.ContainsFunc(s.lines, func(l line) bool { return l.step > min(l.back, l.ahead) }) && !s.ShowsKink()
}

// ShowsKink reports whether some edge with room both ways does. It follows Measure.
func (s *Site) ShowsKink() bool {
	for k := range s.lines {
		l := &s.lines[k]
		if l.step > min(l.back, l.ahead) {
			continue
		}
		back, ahead := s.sides(l, l.step)
		nearBack, nearAhead := s.sides(l, l.step/narrowing)
		if showsKink(math.Abs(nearBack+nearAhead), math.Abs(back+ahead)) {
			return true
		}
	}
	return false
}

func (s *Site) tryEnd(l *line, t float64) Finding {
	if t != 0 && s.descend(l, t, fine) {
		return Lower
	}
	return Nothing
}

// ladder is a sequence of ever shorter steps.
type ladder struct {
	rungs  int
	factor float64
}

// Along an edge a fall may hide at any scale. Where all slopes vanish, it shows over long steps.
var fine, coarse = ladder{8, 8}, ladder{3, 32}

// descend tries steps from t down, for as long as they change the objective by what matters.
func (s *Site) descend(l *line, t float64, steps ladder) bool {
	for range steps.rungs {
		change := s.change(l, t)
		if s.moveIfLower(l, t, change) {
			return true
		}
		if math.Abs(change) <= s.gain {
			break
		}
		t /= steps.factor
	}
	return false
}

func (s *Site) moveIfLower(l *line, t, change float64) bool {
	if !(change < 0 && s.isClear(l, t, -change)) {
		return false
	}
	s.moveBy(l, t, change)
	return true
}

// moveBy takes the step t along l, which changes the objective by change.
func (s *Site) moveBy(l *line, t, change float64) {
	for k, j := range l.Index {
		s.X[j] += t * l.Value[k]
	}
	s.f += change
	s.Place()
	copy(s.states, s.Basis.States())
}

// isClear reports whether a change of the objective over the step t is worth having, and is no noise.
func (s *Site) isClear(l *line, t, change float64) bool {
	const clearOfNoise = 10
	if change <= s.gain {
		return false
	}
	along := difference.Line{
		Value: func(t float64) float64 { return s.f + s.change(l, t) }, Origin: s.f,
		Back: l.back, Ahead: l.ahead, Unit: math.Abs(t) / difference.NoiseOffset,
	}
	along.Noise = along.MeasureNoise()
	return change > clearOfNoise*along.Error()
}

// LeavePlateau moves the given variables, which are outside the basis, all at once,
// and reports whether the objective fell by more than gain. A product is level
// along every edge from a point where two of its factors vanish.
func (s *Site) LeavePlateau(variables []int32, gain float64) bool {
	if len(variables) == 0 || s.monitor.Halted() {
		return false
	}
	s.gain = gain
	random := rand.New(rand.NewPCG(7, 8))
	steps, move := make([]float64, len(variables)), make([]float64, len(s.X))
	// The superbasics go all one way, then all the other, then by turns.
	for _, ways := range [][2]float64{{1, 1}, {-1, -1}, {1, -1}} {
		free := false
		for k, j := range variables {
			steps[k] = max(1, math.Abs(s.X[j])) * (1 + random.Float64()) / 2
			switch s.Basis.States()[j] {
			case basis.AtUpper:
				steps[k] = -steps[k]
			case basis.Superbasic:
				steps[k], free = ways[k%2]*steps[k], true
			}
		}
		s.Basis.MulZ(move, variables, steps)
		l := s.newLine(feasible.Sparse(move))
		if l.ahead == 0 {
			l, free = s.inward(), false
		}
		if l.ahead > 0 && s.descend(&l, min(1, l.ahead/2), coarse) {
			return true
		}
		if !free {
			break
		}
	}
	return false
}

// Retrace takes the given variables, which are outside the basis, back towards an earlier point, and
// reports whether the objective fell by more than gain. A long step may have passed over a valley to
// where their terms have died away, as exp(−kt) does. The valley then lies at the near end of the level part.
func (s *Site) Retrace(variables []int32, earlier []float64, gain float64) bool {
	const firstStep, bisections = 1.0 / 64, 20
	s.gain = gain
	steps, move := make([]float64, len(variables)), make([]float64, len(s.X))
	for k, j := range variables {
		steps[k] = earlier[j] - s.X[j]
	}
	s.Basis.MulZ(move, variables, steps)
	l := s.newLine(feasible.Sparse(move))
	level, beyond := 0.0, min(1, l.ahead)
	for k, t := 0, firstStep*beyond; k < bisections && t > 0; k, t = k+1, (level+beyond)/2 {
		switch change := s.change(&l, t); {
		case s.moveIfLower(&l, t, change):
			return true
		case math.Abs(change) <= gain:
			level = t
		case k == 0:
			return false
		default:
			beyond = t
		}
	}
	return false
}

// Extrapolate goes further along a feasible move that has led to the site, and reports
// whether the objective fell by more than gain. No edge shows the way along a narrow valley.
func (s *Site) Extrapolate(move []float64, gain float64) bool {
	s.gain = gain
	l := s.newLine(feasible.Sparse(move))
	return l.ahead > 0 && s.descend(&l, min(1, l.ahead/2), coarse)
}

// inward returns a line that leaves all the bounds that can be left.
func (s *Site) inward() line {
	if interior := s.Interior(0); interior != nil {
		return s.newLine(feasible.Sparse(interior.Inward))
	}
	return line{}
}

package outer

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

const (
	// mostSwitches is how many switches a term keeps, of which each cut uses the strongest.
	mostSwitches = 4
	// Probing may visit so many entries, and so many more for each nonzero of the rows.
	freeProbingWork, probingWorkPerEntry = 2_000_000, 50
	// fixedWidth is the range of a column that propagation has fixed but for its rounding errors.
	fixedWidth = 1e-10
	// leastOn is the value of a switch below which dividing by it gives only the LP's noise.
	leastOn = mip.Tolerance
)

// switchOff says that a term's columns are at a point, where F has a value, if a literal is true.
type switchOff struct {
	off   mip.Literal
	point []float64
	value float64
}

// findSwitches probes each binary for the terms whose columns it fixes.
func (s *Separator) findSwitches(halted func() bool) {
	p := s.problem
	if len(s.terms) == 0 || halted() {
		return
	}
	d := mip.NewDomain(p, p.Matrix())
	if !d.Propagate() {
		return
	}
	users := s.termsByColumn(d)
	budget := freeProbingWork + probingWorkPerEntry*mip.Nonzeros(p.Rows)
	// Most switches are off at 0, so those are tried while the budget lasts.
	for _, value := range [...]bool{false, true} {
		for j := int32(0); int(j) < len(p.Cost) && d.Work < budget && !halted(); j++ {
			if p.IsBinary(j) && !d.IsFixed(j) {
				s.probeLiteral(d, mip.NewLiteral(j, value), users)
			}
		}
	}
	s.Work += d.Work
}

// termsByColumn lists each term under its first column that is not fixed, which any switch must fix.
func (s *Separator) termsByColumn(d *mip.Domain) [][]*term {
	users := make([][]*term, len(d.Lower))
	for k := range s.terms {
		t := &s.terms[k]
		if first := slices.IndexFunc(t.Columns, func(j int32) bool { return !isFixed(d, j) }); first >= 0 {
			users[t.Columns[first]] = append(users[t.Columns[first]], t)
		}
	}
	return users
}

func isFixed(d *mip.Domain, j int32) bool { return d.Upper[j]-d.Lower[j] <= fixedWidth }

func (s *Separator) probeLiteral(d *mip.Domain, off mip.Literal, users [][]*term) {
	mark := d.Mark()
	defer d.Undo(mark)
	if d.Tighten(off.Bound()); !d.Propagate() {
		return
	}
	for _, change := range d.Since(mark) {
		for _, t := range users[change.Column] {
			s.addSwitch(t, d, off)
		}
	}
}

// addSwitch records the literal for t, if it has fixed all of t's columns in d.
func (s *Separator) addSwitch(t *term, d *mip.Domain, off mip.Literal) {
	isKnown := func(w switchOff) bool { return w.off == off }
	isFree := func(j int32) bool { return !isFixed(d, j) || j == off.Column() }
	if len(t.switches) == mostSwitches || slices.ContainsFunc(t.switches, isKnown) || slices.ContainsFunc(t.Columns, isFree) {
		return
	}
	point := t.gather(make([]float64, len(t.Columns)), d.Lower)
	if value := s.value(t, nil, point); isFinite(value) && off.Column() != t.Epigraph {
		t.switches = append(t.switches, switchOff{off, point, value})
	}
}

// weakestSwitch returns the switch that is most nearly off at x, or nil if t has none.
func (t *term) weakestSwitch(x []float64) (weakest *switchOff) {
	for k := range t.switches {
		if w := &t.switches[k]; weakest == nil || w.off.At(x) > weakest.off.At(x) {
			weakest = w
		}
	}
	return weakest
}

// liftBy raises m, where the switch is off, to the value that F has there. That makes
// a tangent of F one of its perspective. The switch may be nil.
func (m *minorant) liftBy(t *term, w *switchOff) {
	// A lower coefficient stays valid, and one this far above the slopes would swamp them.
	const mostLift = 1e4
	if w == nil {
		return
	}
	gap := w.value - m.constant
	for k := range t.Columns {
		gap -= m.slope[k] * w.point[k]
	}
	m.off, m.lift = w.off, min(max(gap, 0), mostLift*m.steepness())
}

// perspectiveAt leaves in s.trial the tangent of the perspective at x, if the switch is fractional and that is finite.
func (s *Separator) perspectiveAt(t *term, w *switchOff, x []float64) bool {
	on := 1 - w.off.At(x)
	if on < leastOn || on > 1-leastOn {
		return false
	}
	point := s.probe[:len(t.Columns)]
	for k, j := range t.Columns {
		point[k] = t.clip(k, w.point[k]+(x[j]-w.point[k])/on) // x = on·point + (1 − on)·w.point
	}
	if !s.support(t, &s.trial, point) || s.trial.steepness() > steepest {
		return false
	}
	s.trial.liftBy(t, w)
	return true
}

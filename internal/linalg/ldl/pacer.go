package ldl

// pacer spaces the polls of a halt function by counted work.
type pacer struct {
	halted  func() bool
	work    int
	stopped bool
}

// pollWork is about a millisecond of scalar work.
const pollWork = 1 << 19

// passWork is the work, for each entry of a pattern, of regrouping the entries.
const passWork = 10

// spend counts work and reports whether to stop.
func (p *pacer) spend(work int) bool {
	if p.work += work; p.work > pollWork && !p.stopped {
		p.work, p.stopped = 0, p.halted()
	}
	return p.stopped
}

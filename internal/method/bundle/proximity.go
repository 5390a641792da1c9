package bundle

const (
	// maxFactor is the most that a trial changes t by.
	maxFactor = 10
	// maxRaises limits how often t is raised without a trial.
	maxRaises = 30
	// heldTrials is the number of trials after a retreat. It is empirical.
	heldTrials = 3

	// A proof needs long moves, which rule out a fall to a level a little below the centre. The
	// level is levelShare of the allowance, and is taken up when the predicted fall has sunk to
	// entryShare of it. Both are empirical: proofs come sooner the nearer f is to its minimum.
	levelShare, entryShare = 0.3, 0.2
)

// proximity chooses the length t of the proximal term.
type proximity struct {
	// run counts the serious steps in a row since t changed, or the null steps if it is negative.
	run int

	// levelled says that t is being held where the predicted fall is a little above the
	// level, as a proof needs, and that no serious step has followed.
	levelled bool
	raises   int // since the last trial
	// held counts down the trials before t may be raised again, after it has been too large to resolve.
	held int
}

// next returns t after a trial that has gained so much of the predicted fall.
func (p *proximity) next(t float64, trial trial, gain, fall float64) float64 {
	p.raises, p.held = 0, max(0, p.held-1)
	if p.levelled && !trial.serious {
		return t
	}
	// The parabola with the predicted slope through the trial has its minimum here.
	interpolated := max(t/maxFactor, t/(2*max(1-gain/fall, 0.5/maxFactor)))
	next := t
	switch {
	case trial.share < 1:
		next = t * trial.share
	case trial.serious && gain >= fall/2 && p.run > 0:
		next = interpolated
	case trial.serious && p.run > 3:
		next = 2 * t
	case -gain > maxFactor*fall:
		next = interpolated
	case !trial.serious && trial.cut.error() > maxFactor*fall && p.run < -3:
		next = interpolated
	}
	if next != t || trial.serious != (p.run > 0) {
		p.run = 0
	}
	if trial.serious {
		p.run++
	} else {
		p.run--
	}
	p.levelled = false
	return next
}

// retreat returns a shorter t after a subproblem that could not be solved. Trials follow
// before it is raised again, for cuts from farther out are easier to tell apart.
func (p *proximity) retreat(t float64) float64 {
	p.held = heldTrials
	return t / maxFactor
}

// levelFactor returns what t must be multiplied by before a trial, given the predicted
// fall as a multiple of the level. It is 0 if no t seems to reach the level.
func (p *proximity) levelFactor(multiple float64) float64 {
	switch {
	case p.levelled && multiple > maxFactor && p.raises == 0:
		return 2 / multiple
	case multiple >= 1, p.held > 0, !p.levelled && multiple >= entryShare:
		return 1
	case p.raises == maxRaises:
		return 0
	}
	p.levelled, p.run = true, 0
	p.raises++
	return min(maxFactor, float64(int(1)<<p.raises))
}

package nl

import "slices"

// integerCounts is what the header says of integer variables. A file has no list of them:
// its variables come in groups, each with its integer members last (Gay's tables 3 and 4).
type integerCounts struct {
	// The groups end here: the variables that are nonlinear in both constraints and objectives, those
	// that are so in constraints only, and those that are so in objectives only. The linear ones follow.
	bothEnd, constraintsEnd, objectivesEnd int

	inBoth, inConstraints, inObjectives int // the integer members of these groups
	binary, general                     int // the linear ones, in this order
}

func newIntegerCounts(nonlinear, discrete [6]int) integerCounts {
	return integerCounts{
		constraintsEnd: nonlinear[0], objectivesEnd: nonlinear[1], bothEnd: nonlinear[2],
		binary: discrete[0], general: discrete[1], inBoth: discrete[2], inConstraints: discrete[3], inObjectives: discrete[4],
	}
}

// span is the count variables before the one numbered end.
type span struct{ count, end int }

func (c integerCounts) spans(variables int) []span {
	return []span{
		{c.inBoth, c.bothEnd}, {c.inConstraints, c.constraintsEnd}, {c.inObjectives, c.objectivesEnd},
		{c.binary, variables - c.general}, {c.general, variables},
	}
}

// fit reports whether all the integer variables are among the model's.
func (c integerCounts) fit(variables int) bool {
	return !slices.ContainsFunc(c.spans(variables), func(s span) bool { return s.count > 0 && (s.count > s.end || s.end > variables) })
}

// marks returns Problem.Integer, for counts that fit.
func (c integerCounts) marks(variables int) (integer []bool) {
	for _, s := range c.spans(variables) {
		if s.count > 0 && integer == nil {
			integer = make([]bool, variables)
		}
		for j := s.end - s.count; j < s.end; j++ {
			integer[j] = true
		}
	}
	return integer
}

// markIntegers also keeps the binary variables within 0 and 1, whatever their bounds say.
func (r *reader) markIntegers(relax bool) {
	p, c, n := r.p, r.head.integers, r.head.Variables
	for j := n - c.general - c.binary; j < n-c.general; j++ {
		p.Lower[j], p.Upper[j] = max(p.Lower[j], 0), min(p.Upper[j], 1)
	}
	if !relax {
		p.Integer = c.marks(n)
	}
}

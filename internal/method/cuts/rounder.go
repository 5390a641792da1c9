package cuts

import "math"

// rounder turns an equation among the variables into a cut. It follows Marchand and Wolsey,
// "Aggregation and mixed integer rounding to solve MIPs": bound substitution gives a mixed
// knapsack, a rounding of which is written in the columns again.
type rounder struct {
	point    *point
	found    *candidates
	equation sum // Σ value[j]·variable j = 0, which the caller fills
	brought  sum // the integer terms that variable bounds bring in
	knapsack knapsack
	screen   screen
	mir      mir
	cover    cover
}

// knapsack is Σ weight·y + Σ weight·s ≤ capacity, over integers y ≥ 0 and continuous s ≥ 0.
// Each is the distance of a variable from one of its bounds.
type knapsack struct {
	integers   []integerTerm
	active     int              // the integers before this one are those that are positive at the point
	continuous []continuousTerm // their weights are negative: the others have been relaxed away
	capacity   float64
	magnitude  float64 // of the terms that capacity is the sum of
	// flow is Σ weight·s at the point, and flowNorm is Σ weight².
	flow, flowNorm float64
}

type integerTerm struct {
	variable            int32
	side                side
	weight, value, span float64 // y ≤ span
}

type continuousTerm struct {
	variable int32
	side     side
	weight   float64
	bound
}

// rounding is the inequality Σ integers[k]·y[k] + continuous·Σ weight·s ≤ limit, valid for a knapsack.
type rounding struct {
	integers          []float64
	continuous, limit float64
}

func (r *rounder) reset(p *point, found *candidates) {
	r.point, r.found = p, found
	r.equation.resize(len(p.variables))
	r.brought.resize(int(p.n))
	r.screen.reset(p)
}

// round looks for a cut from sign·equation ≤ 0 for each sign, and reports whether it has found any.
func (r *rounder) round(signs ...float64) (found bool) {
	largest, hopeful := r.screen.survey(&r.equation)
	r.point.work += len(r.equation.index)
	for _, sign := range signs {
		if hopeful && r.substitute(sign, largest) && r.roundKnapsack() {
			found = true
		}
	}
	return found
}

// roundBy offers the mixed-integer rounding of equation ≤ 0 for one divisor.
func (r *rounder) roundBy(divisor float64) {
	k := &r.knapsack
	largest, _ := r.screen.survey(&r.equation)
	if r.substitute(1, largest) && k.mirEfficacy(divisor, leastEfficacy, &r.point.work) > leastEfficacy {
		r.restore(r.mir.round(k, divisor))
	}
}

// roundKnapsack offers the better of a lifted cover and a mixed-integer rounding.
func (r *rounder) roundKnapsack() bool {
	k := &r.knapsack
	divisor, efficacy := r.mir.search(k, &r.point.work)
	r.point.work += len(k.integers)
	const tie = 0.999 // which the cover wins, for its simpler coefficients
	if lifted, e := r.cover.lift(k); e > max(tie*efficacy, leastEfficacy) {
		return r.restore(lifted)
	}
	return efficacy > leastEfficacy && r.restore(r.mir.round(k, divisor))
}

// substitute fills the knapsack. It fails if a variable has no bound, or every integer is on one.
func (r *rounder) substitute(sign, largest float64) bool {
	k := &r.knapsack
	*k = knapsack{integers: k.integers[:0], continuous: k.continuous[:0]}
	r.brought.clear()
	r.point.work += len(r.equation.index)
	if !r.addTerms(sign, cancelled*largest) {
		return false
	}
	for _, j := range r.brought.index {
		if !k.addInteger(j, r.brought.value[j], &r.point.variables[j]) {
			return false
		}
	}
	k.capacity += roundoff * (k.magnitude + largest)
	return k.active > 0
}

// addTerms adds all of sign·equation but the integers that variable bounds may add to.
func (r *rounder) addTerms(sign, noise float64) bool {
	k, values, variables := &r.knapsack, r.equation.value, r.point.variables
	for _, j := range r.equation.index {
		a, v, ok := sign*values[j], &variables[j], true
		switch {
		case a == 0:
		case v.isFixed():
			k.shift(a * v.bounds[below])
		case math.Abs(a) <= noise:
			k.shift(v.leastCancelled(a))
		case !v.integer:
			ok = r.addContinuous(j, a)
		case v.switches:
			r.brought.add(j, a)
		default:
			ok = k.addInteger(j, a, v)
		}
		if !ok {
			return false
		}
	}
	return true
}

// shift moves a constant to the right-hand side.
func (k *knapsack) shift(constant float64) {
	k.capacity -= constant
	k.magnitude += math.Abs(constant)
}

// addInteger measures v from its nearer bound, and reports whether that is finite.
func (k *knapsack) addInteger(j int32, a float64, v *variable) bool {
	base := v.bounds[v.nearer]
	k.shift(a * base)
	k.integers = append(k.integers, integerTerm{})
	t, sign := &k.integers[len(k.integers)-1], v.nearer.sign()
	value := sign * (v.value - base)
	if math.Abs(value) > atBound {
		*t = k.integers[k.active]
		t = &k.integers[k.active]
		k.active++
	}
	t.variable, t.side, t.weight, t.value, t.span = j, v.nearer, sign*a, value, v.bounds[above]-v.bounds[below]
	return value < math.MaxFloat64
}

// addContinuous substitutes a bound for variable j, and reports whether it has one.
func (r *rounder) addContinuous(j int32, a float64) bool {
	k := &r.knapsack
	s, b := r.point.boundFor(j, a)
	if math.IsInf(b.constant, 0) {
		return false
	}
	k.shift(a * b.constant)
	if b.slope != 0 {
		r.brought.add(b.integer, a*b.slope)
		k.magnitude += math.Abs(a * b.slope)
	}
	if weight := s.sign() * a; weight < 0 {
		k.continuous = append(k.continuous, continuousTerm{j, s, weight, b.bound})
		k.flow, k.flowNorm = k.flow+weight*b.distance, k.flowNorm+weight*weight
	}
	return true
}

// boundFor chooses the bound to substitute for a continuous variable with the coefficient a:
// the nearest, and on a tie the one that lets the term be dropped.
func (p *point) boundFor(j int32, a float64) (side, substitute) {
	v := &p.variables[j]
	if j >= p.n {
		s := v.nearer
		return s, v.simple(s)
	}
	dropped, nearest := below, &p.nearest[j]
	if a < 0 {
		dropped = above
	}
	kept := dropped ^ 1
	switch {
	case nearest[dropped].distance <= nearest[kept].distance+atBound:
		return dropped, nearest[dropped]
	case v.distance(kept) <= nearest[kept].distance+atBound:
		return kept, v.simple(kept)
	}
	return kept, nearest[kept]
}

// complement measures the integer t from its other bound, which must be finite.
func (k *knapsack) complement(t *integerTerm) {
	k.capacity -= t.weight * t.span
	t.side, t.weight, t.value = t.side^1, -t.weight, t.span-t.value
}

// restore writes a rounding of the knapsack in the columns, and offers it as a cut.
func (r *rounder) restore(g rounding) bool {
	p, cut := r.point, r.found.start(g.limit)
	for at, t := range r.knapsack.integers {
		if a := g.integers[at]; a != 0 {
			cut.addDistance(p, t.variable, t.side.sign()*a, bound{constant: p.variables[t.variable].bounds[t.side]})
		}
	}
	for _, t := range r.knapsack.continuous {
		cut.addDistance(p, t.variable, t.side.sign()*t.weight*g.continuous, t.bound)
	}
	return r.found.finish()
}

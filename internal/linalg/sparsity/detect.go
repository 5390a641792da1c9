package sparsity

import (
	"math/bits"
	"slices"
)

// Detect returns the entries off the diagonal of the Hessian at the site, or false if they
// are too many to be measured by about limit gradients, or the gradient is undefined.
//
// A round puts the variables into groups and moves one group at a time, which shows for each
// slope the groups that it depends on. The first rounds group by the digits of a variable's
// number, so that the candidates for a row can be listed; one more groups at random, and rules
// out most of the false ones. Variables with too many candidates are moved one by one.
func Detect(s *Site, limit int) (rows, cols []int32, ok bool) {
	d := &detector{Site: s}
	if !d.findCurved() {
		return nil, nil, false
	}
	singles := d.curved
	if d.choosesGroups(limit) {
		singles = d.testGroups()
	}
	if d.undefined || len(singles) > limit {
		return nil, nil, false
	}
	for _, j := range singles {
		for _, k := range d.neighbours(j) {
			d.rows, d.cols = append(d.rows, d.curved[k]), append(d.cols, j)
		}
	}
	return d.confirmed(limit)
}

// detector numbers the variables by their places in curved.
type detector struct {
	*Site
	curved    []int32 // the variables whose slopes change at all
	undefined bool

	base, digits int
	hits         []uint64 // by variable and round: the groups that change its slope

	rows, cols []int32
}

const (
	// mostGroups fit a word. A round has groupsPerEntry for each entry of a typical row.
	leastGroups, mostGroups, groupsPerEntry = 8, 64, 4
	// mostCandidates are listed for one row.
	mostCandidates = 2000
	// samples are the rows that show what is typical.
	samples = 5
)

func (d *detector) findCurved() bool {
	var movable []int32
	for j, step := range d.Step {
		if step != 0 {
			movable = append(movable, int32(j))
		}
	}
	if !d.probe(movable) {
		return false
	}
	d.curved = slices.DeleteFunc(movable, func(j int32) bool { return !d.changed(j) })
	return true
}

// neighbours returns the numbers of the variables whose slopes change with variable j.
func (d *detector) neighbours(j int32) (numbers []int) {
	if d.undefined = d.undefined || !d.probe([]int32{j}); d.undefined {
		return nil
	}
	for k, i := range d.curved {
		if d.changed(i) {
			numbers = append(numbers, k)
		}
	}
	return numbers
}

// choosesGroups sets the base from a sample of rows, and reports whether rounds would
// find most rows, and with fewer gradients than single moves.
func (d *detector) choosesGroups(limit int) bool {
	n := len(d.curved)
	if n <= min(limit, 4*leastGroups) {
		return false
	}
	sample := make([][]int, samples)
	for k := range sample {
		sample[k] = d.neighbours(d.curved[hash(k, 0)%uint64(n)])
	}
	slices.SortFunc(sample, func(a, b []int) int { return len(a) - len(b) })
	typical := sample[samples/2]
	d.base = max(leastGroups, min(mostGroups, groupsPerEntry*len(typical)))
	for span := 1; span < n; span *= d.base {
		d.digits++
	}
	hits := make([]uint64, d.digits)
	for round := range hits {
		for _, k := range typical {
			hits[round] |= 1 << d.group(k, round)
		}
	}
	return len(typical) <= limit && candidates(hits) <= min(mostCandidates, n/2) && (n > limit || (d.digits+1)*d.base < n)
}

// group returns that of variable number k in a round.
func (d *detector) group(k, round int) int {
	if round == d.digits {
		return int(hash(k, 1) % uint64(d.base))
	}
	for range round {
		k /= d.base
	}
	return k % d.base
}

// candidates counts the numbers that can be made of the digits that were hit.
func candidates(hits []uint64) int {
	count := 1
	for _, groups := range hits {
		count *= bits.OnesCount64(groups)
	}
	return count
}

// testGroups runs the rounds and lists the candidates that pass them all, in both of their
// rows. It returns the variables that have too many.
func (d *detector) testGroups() (hubs []int32) {
	rounds := d.digits + 1
	d.hits = make([]uint64, rounds*len(d.curved))
	own := make([]uint64, len(d.hits)) // the group of each variable in each round, as a bit
	for round := range rounds {
		d.runRound(round, own)
	}
	var list []int
	for k, i := range d.curved {
		hits := d.hits[k*rounds:][:rounds]
		if candidates(hits[:d.digits]) > mostCandidates {
			hubs = append(hubs, i)
			continue
		}
		list = d.numbersUpTo(list, hits[:d.digits], k)
		for _, l := range list {
			if l < k && hits[d.digits]&own[l*rounds+d.digits] != 0 && covers(d.hits[l*rounds:], own[k*rounds:][:rounds]) {
				d.rows, d.cols = append(d.rows, i), append(d.cols, d.curved[l])
			}
		}
	}
	return hubs
}

func (d *detector) runRound(round int, own []uint64) {
	rounds, groups := d.digits+1, make([][]int32, d.base)
	for k, j := range d.curved {
		g := d.group(k, round)
		groups[g], own[k*rounds+round] = append(groups[g], j), 1<<g
	}
	for g, members := range groups {
		if len(members) == 0 {
			continue
		}
		if d.undefined = d.undefined || !d.probe(members); d.undefined {
			return
		}
		for k, i := range d.curved {
			if d.changed(i) {
				d.hits[k*rounds+round] |= 1 << g
			}
		}
	}
}

// numbersUpTo lists, in the given storage, the numbers up to last whose digits were all hit.
func (d *detector) numbersUpTo(list []int, hits []uint64, last int) []int {
	place := 1
	for range len(hits) - 1 {
		place *= d.base
	}
	list = append(list[:0], 0)
	for _, digits := range slices.Backward(hits) {
		prefixes := len(list)
		for _, prefix := range list[:prefixes] {
			for rest := digits; rest != 0; rest &= rest - 1 {
				if number := prefix + place*bits.TrailingZeros64(rest); number <= last {
					list = append(list, number)
				}
			}
		}
		list, place = slices.Delete(list, 0, prefixes), place/d.base
	}
	return list
}

func covers(hits, groups []uint64) bool {
	for round, g := range groups {
		if hits[round]&g == 0 {
			return false
		}
	}
	return true
}

// confirmed returns the candidates that a measurement finds not to be zero.
func (d *detector) confirmed(limit int) (rows, cols []int32, ok bool) {
	const falseShare = 2 // the false candidates may double the colours
	if d.undefined {
		return nil, nil, false
	}
	n := len(d.U)
	h := NewHessian(n, d.rows, d.cols, falseShare*limit)
	if h == nil || !h.takeQuotients(d.Site) {
		return nil, nil, false
	}
	for e := n; e < len(h.Rows); e++ {
		if h.quotients.Value[h.below[e]] != 0 || h.quotients.Value[h.mirror[e]] != 0 {
			rows, cols = append(rows, h.Rows[e]), append(cols, h.Cols[e])
		}
	}
	return rows, cols, true
}

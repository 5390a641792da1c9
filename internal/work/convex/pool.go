package convex

import (
	"encoding/binary"
	"math"
	"slices"
)

const (
	// mostWork caps the parts of forms that an analysis makes or visits, and so its memory at
	// about 1 GB. Multiplying out, or flattening shared sums, can square the size of a model.
	mostWork = 50_000_000
	// pollWork spaces the looks at halted some milliseconds apart.
	pollWork = 1 << 13
)

// pool makes the atoms of one model.
type pool struct {
	rewroteRow bool // some inequality has been proved convex in another form

	box        []interval // by column: bounds that hold wherever the linear rows do
	isSwitched []bool     // by column: it is a binary, or a binary bounds it
	variables  []*atom    // by column; nil until needed
	atoms      map[string]*atom
	count      int32
	key        []byte
	stamp      int

	diagonalTaken float64 // the sum of the shares that takeDiagonal has taken of each entry

	halted func() bool
	work   int
	gaveUp bool // halted, out of work, or a constant is undefined: all results are void
}

func newPool(box []interval, halted func() bool) *pool {
	return &pool{box: box, variables: make([]*atom, len(box)), atoms: map[string]*atom{}, count: int32(len(box)), halted: halted}
}

// spend counts work, and reports whether the analysis may go on.
func (p *pool) spend(work int) bool {
	polls := p.work / pollWork
	p.work += work
	p.gaveUp = p.gaveUp || p.work > mostWork || p.work/pollWork > polls && p.halted()
	return !p.gaveUp
}

// poll is spend between passes that count no work.
func (p *pool) poll() bool {
	p.gaveUp = p.gaveUp || p.halted()
	return !p.gaveUp
}

func (p *pool) variable(j int32) *atom {
	if p.variables[j] == nil {
		p.variables[j] = &atom{kind: variable, id: j, column: j, span: p.box[j]}
	}
	return p.variables[j]
}

// intern returns the pool's atom that equals a, as a form.
func (p *pool) intern(a atom) form {
	key := append(p.key[:0], byte(a.kind), byte(a.operation.Op))
	key = appendNumber(key, a.operation.Param)
	for k, f := range a.args {
		if key = appendForm(key, f); a.kind == monomial {
			key = appendNumber(key, a.powers[k])
		}
		p.spend(1 + len(f.parts))
		p.gaveUp = p.gaveUp || !f.isDefined()
	}
	p.key = key
	known := p.atoms[string(key)]
	if known == nil {
		known = p.add(a)
		p.atoms[string(key)] = known
	}
	return known.form()
}

// add returns a as a new atom.
func (p *pool) add(a atom) *atom {
	a.id = p.count
	p.count++
	return &a
}

func appendNumber(key []byte, v float64) []byte {
	return binary.LittleEndian.AppendUint64(key, math.Float64bits(v+0))
}

func appendForm(key []byte, f form) []byte {
	key = appendNumber(binary.AppendUvarint(key, uint64(len(f.parts))), f.constant)
	for _, p := range f.parts {
		key = appendNumber(binary.AppendUvarint(key, uint64(p.id)), p.coef)
	}
	return key
}

// columnsOf returns, in rising order, the columns that the parts depend on.
func (p *pool) columnsOf(parts []part) []int32 {
	p.stamp++
	columns := p.appendColumns(nil, parts)
	slices.Sort(columns)
	return columns
}

func (p *pool) appendColumns(columns []int32, parts []part) []int32 {
	p.spend(len(parts))
	for _, a := range parts {
		if a.seen == p.stamp || p.gaveUp {
			continue
		}
		if a.seen = p.stamp; a.kind == variable {
			columns = append(columns, a.column)
		}
		for _, f := range a.args {
			columns = p.appendColumns(columns, f.parts)
		}
	}
	return columns
}

// components splits parts into as many groups as can be that have no column in common.
func (p *pool) components(parts []part) [][]part {
	if len(parts) == 1 {
		return [][]part{parts}
	}
	sets, firstUser := newDisjointSets(len(parts)), map[int32]int{}
	var columns []int32
	for k := range parts {
		p.stamp++
		columns = p.appendColumns(columns[:0], parts[k:k+1])
		for _, j := range columns {
			if first, used := firstUser[j]; used {
				sets.join(first, k)
			} else {
				firstUser[j] = k
			}
		}
	}
	return groupBySet(sets, parts)
}

// disjointSets is a union-find forest, in which the root of a set is its least member.
type disjointSets []int

func newDisjointSets(n int) disjointSets {
	s := make(disjointSets, n)
	for k := range s {
		s[k] = k
	}
	return s
}

func (s disjointSets) root(k int) int {
	for s[k] != k {
		s[k] = s[s[k]]
		k = s[k]
	}
	return k
}

func (s disjointSets) join(a, b int) {
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
}

// groupBySet returns the items of each set, in their order.
func groupBySet[T any](s disjointSets, items []T) (groups [][]T) {
	place := make([]int, len(items))
	for k, item := range items {
		root := s.root(k)
		if root == k {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[root]] = append(groups[place[root]], item)
	}
	return groups
}

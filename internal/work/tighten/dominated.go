package tighten

import "math"

// The search among neighbours ends after this much work in vain, or in all. The numbers are empirical.
const (
	leastDominanceWork = 5000
	idleDominanceWork  = 2  // for each nonzero
	dominanceWork      = 10 // for each nonzero
)

// move is a column on its way to one side.
type move struct {
	column int32
	toward side
}

// dominance looks for pairs of moves that together harm neither a row nor the objective. If no bound
// stops the one, the other can go all the way to its own (Gamrath, Koch, Martin, Miltenberger and
// Weninger, "Progress in presolving for mixed integer programming").
type dominance struct {
	*presolver
	// signatures holds by column and side a bit for each side of a row that the move uses up.
	signatures [][2]uint64
	change     []float64 // by row; zero between uses
}

func (s *presolver) fixDominatedColumns() {
	dom := dominance{s, make([][2]uint64, len(s.columns)), make([]float64, len(s.rows))}
	leads := make(map[uint64]*entry, min(len(s.columns), s.lines))
	nonzeros := 0
	for j := range int32(len(s.columns)) {
		if c := &s.columns[j]; c.isMovable() && c.size > 0 && !s.stopped() {
			nonzeros += int(c.size)
			dom.sign(j)
			dom.compareWithParallel(j, leads)
		}
	}
	dom.searchNeighbours(nonzeros)
}

func (dom *dominance) searchNeighbours(nonzeros int) {
	patience, limit := leastDominanceWork+idleDominanceWork*nonzeros, dom.work+leastDominanceWork+dominanceWork*nonzeros
	lastSuccess := dom.work
	for j := int32(0); int(j) < len(dom.columns) && dom.work <= min(limit, lastSuccess+patience) && !dom.stopped(); j++ {
		before := dom.changes
		if dom.columns[j].isMovable() {
			dom.compareWithNeighbours(move{j, upper})
			dom.compareWithNeighbours(move{j, lower})
		}
		if dom.changes > before {
			lastSuccess = dom.work
		}
	}
}

func (dom *dominance) sign(j int32) {
	for _, e := range dom.column(j) {
		for _, d := range bothSides {
			if dom.isLocked(e, d) {
				dom.signatures[j][d] |= 1 << (mix(uint64(e.row)<<1|uint64(e.toward(d))) >> 58)
			}
		}
	}
}

// compareWithParallel compares column j with the best of its multiples so far, which leads holds by fingerprint.
func (dom *dominance) compareWithParallel(j int32, leads map[uint64]*entry) {
	hash, lead := fingerprint(dom.column(j), func(e *entry) int32 { return e.row })
	if best := leads[hash]; best != nil {
		for _, d := range bothSides {
			if dom.isBoundImplied(best.column, best.toward(d)) && dom.tryPair(best, lead, d) {
				return
			}
		}
		for _, d := range bothSides {
			if dom.isBoundImplied(j, lead.toward(d)) && dom.tryPair(lead, best, d) {
				break
			}
		}
	}
	leads[hash] = lead
}

// compareWithNeighbours fixes the columns that a move dominates. They must be in every row that
// locks it, so the shortest one is searched.
func (dom *dominance) compareWithNeighbours(m move) {
	var shortest *entry
	for _, e := range dom.column(m.column) {
		if dom.isLocked(e, m.toward) && (shortest == nil || dom.rows[e.row].size < dom.rows[shortest.row].size) {
			shortest = e
		}
	}
	if shortest == nil || !dom.isBoundImplied(m.column, m.toward) {
		return
	}
	d := shortest.toward(m.toward)
	uses, frees := dom.signatures[m.column][m.toward], dom.signatures[m.column][m.toward.opposite()]
	for _, e := range dom.row(shortest.row) {
		other, like := &dom.signatures[e.column], e.toward(d)
		if uses&^other[like] == 0 && other[like.opposite()]&^frees == 0 && e != shortest {
			dom.tryPair(shortest, e, d)
		}
	}
}

// tryPair fixes the loser's column if the winner's can take over its part in their row, and reports
// whether it did. The winner moves the row to side d, and must have no bound of its own that way.
func (dom *dominance) tryPair(winner, loser *entry, d side) bool {
	gain, loss := move{winner.column, winner.toward(d)}, move{loser.column, loser.toward(d.opposite())}
	w, l := &dom.columns[gain.column], &dom.columns[loss.column]
	if !w.isMovable() || !l.isMovable() || w.integer && !l.integer || l.limit[loss.toward] > largestBound {
		return false
	}
	step := math.Abs(loser.value / winner.value) // the winner's, for a unit step of the loser
	if w.integer {
		step = max(1, math.Floor(step+negligible))
	}
	if sumOrZero(step*w.costToward(gain.toward), l.costToward(loss.toward)) > 0 || !dom.isHarmless(gain, step, loss) {
		return false
	}
	dom.fixAt(loss.column, loss.toward)
	return true
}

// isHarmless reports whether a step of one move and a unit step of another take no row towards a bound.
func (dom *dominance) isHarmless(first move, step float64, second move) bool {
	firsts, seconds := dom.column(first.column), dom.column(second.column)
	for _, e := range firsts {
		dom.change[e.row] = step * first.toward.sign() * e.value
	}
	for _, e := range seconds {
		dom.change[e.row] = sumOrZero(dom.change[e.row], second.toward.sign()*e.value)
	}
	harmless := true
	for _, entries := range [2][]*entry{firsts, seconds} {
		for _, e := range entries {
			change, limit := dom.change[e.row], &dom.rows[e.row].limit
			harmless = harmless && (change <= 0 || limit[upper] == inf) && (change >= 0 || limit[lower] == inf)
			dom.change[e.row] = 0
		}
	}
	return harmless
}

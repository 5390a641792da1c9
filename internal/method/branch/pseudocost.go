package branch

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// pseudocosts remembers what branches have brought.
type pseudocosts struct {
	columns [][2]record // by way
	all     record
	recent  []observation // since the last copy
}

// record adds up observations.
type record struct {
	gain, solved float32 // the rise of the objective for a unit's move, and how often one was seen
	inferences   float32
	cutoffs      float32
	tries        float32
}

type observation struct {
	column int32
	way    way
	record
}

func newPseudocosts(n int) pseudocosts { return pseudocosts{columns: make([][2]record, n)} }

func (r *record) add(o *record) {
	r.gain, r.solved, r.inferences, r.cutoffs, r.tries = r.gain+o.gain, r.solved+o.solved, r.inferences+o.inferences, r.cutoffs+o.cutoffs, r.tries+o.tries
}

func (p *pseudocosts) observe(o observation) {
	p.columns[o.column][o.way].add(&o.record)
	p.all.add(&o.record)
	p.recent = append(p.recent, o)
}

func (p *pseudocosts) copy(from *pseudocosts) {
	p.columns, p.all, p.recent = reuse.Copy(p.columns, from.columns), from.all, p.recent[:0]
}

// learnFrom moves over what a copy has observed since.
func (p *pseudocosts) learnFrom(other *pseudocosts) {
	for _, o := range other.recent {
		p.observe(o)
	}
	p.recent, other.recent = p.recent[:0], other.recent[:0]
}

// inherit takes over the means from the tree of another instance, each as one observation.
func (p *pseudocosts) inherit(in *instance, from *pseudocosts, theirs *instance) {
	place := make(map[int32]int32, len(theirs.integers))
	for _, j := range theirs.integers {
		place[theirs.origin[j]] = j
	}
	for _, j := range in.integers {
		k, ok := place[in.origin[j]]
		for w := down; ok && w <= up; w++ {
			r := from.columns[k][w]
			solved, tries := max(1, r.solved), max(1, r.tries)
			p.observe(observation{j, w, record{r.gain / solved, r.solved / solved, r.inferences / tries, r.cutoffs / tries, r.tries / tries}})
		}
	}
	p.recent = p.recent[:0]
}

func (r *record) meanGain() float64 { return float64(r.gain) / math.Max(1, float64(r.solved)) }

// gain returns the expected rise of the objective when column j moves this way from x.
func (p *pseudocosts) gain(j int32, w way, x float64) float64 {
	r := &p.columns[j][w]
	if r.solved == 0 {
		r = &p.all
	}
	return r.meanGain() * w.distance(x)
}

// experience returns how often the rarer way of column j has been tried.
func (p *pseudocosts) experience(j int32) float64 {
	r := &p.columns[j]
	return float64(min(r[down].solved+r[down].cutoffs, r[up].solved+r[up].cutoffs))
}

// score rates a branch on column j by the product of its gains. Its cutoffs and inferences break the ties,
// and decide where the objective does not move (Achterberg and Berthold, "Hybrid branching").
func (p *pseudocosts) score(j int32, gains [2]float64) float64 {
	const least, cutoffWeight, inferenceWeight = 1e-6, 0.01, 0.01 // empirical
	rate := func(a, b, typical float64) float64 {
		typical = max(typical, least)
		product := max(a/typical, least) * max(b/typical, least)
		return product / (1 + product)
	}
	mean := func(sum float32, r *record) float64 { return float64(sum / max(1, r.tries)) }
	d, u, all := &p.columns[j][down], &p.columns[j][up], &p.all
	return rate(gains[down], gains[up], all.meanGain()) +
		cutoffWeight*rate(mean(d.cutoffs, d), mean(u.cutoffs, u), mean(all.cutoffs, all)) +
		inferenceWeight*rate(mean(d.inferences, d), mean(u.inferences, u), mean(all.inferences, all))
}

// learn notes the objective of a node's first relaxation.
func (l *lane) learn(n *node, objective float64) {
	if n.distance > 0 {
		l.observeBranch(n, record{gain: float32(max(0, objective-n.from) / n.distance), solved: 1, inferences: float32(l.inferences()), tries: 1})
	}
}

// learnInfeasible notes that a node has been closed at once.
func (l *lane) learnInfeasible(n *node) {
	if n.distance > 0 {
		l.observeBranch(n, l.cutoffRecord(n.from, n.distance))
	}
}

// cutoffRecord is the observation of a branch that has gained at least the way from an objective to the cutoff.
func (l *lane) cutoffRecord(from, distance float64) record {
	r := record{cutoffs: 1, tries: 1}
	if l.best != nil {
		r.gain, r.solved = float32(max(0, l.cutoff-from)/max(distance, 0.1)), 1
	}
	return r
}

func (l *lane) observeBranch(n *node, r record) {
	b := n.path.bounds[0]
	l.costs.observe(observation{b.Column, wayIf(!b.IsUpper), r})
	l.effort.branchGain += float64(r.gain) * n.distance
	n.distance = 0
}

// inferences returns the number of bounds that the last link of the path has brought.
func (l *lane) inferences() int {
	if k := len(l.path); k > 1 {
		return l.path[k-1].mark - l.path[k-2].mark
	}
	return l.mark() - l.root
}

package bundle

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/projection"
)

// cut is a linearization f(x + d) ≈ f(x) − gap + gᵀd around the centre x.
type cut struct {
	g   []float64 // by column
	gap float64   // the linearization error, which is not negative if f is convex
	// distance bounds how far from the centre g was taken, relative to the variables' sizes.
	distance float64
	penalty  float64 // for that distance, if f has been seen to be nonconvex

	index  int     // in the bundle
	weight float64 // λ, in the aggregate
	idle   int     // iterations since the weight was positive

	// With F and M of the projection: ĀFg and M⁻¹ĀFg by row, and by cut gᵀFg′ and gᵀPg′.
	rates, multipliers []float64
	plain, projected   []float64
	square             float64 // gᵀDg
}

// cuts is the bundle, with the products of its subgradients on the face of a projection.
type cuts struct {
	all, spare []*cut
	dual       *projection.Dual
	columns    int

	changes []faceChange // that the products have yet to follow
	updates int          // of the products, since they were formed
	scratch []float64
}

type faceChange struct {
	variable int
	by       float64
}

// blank returns a cut that is not in the bundle, with its vectors of any content.
func (c *cuts) blank() *cut {
	if last := len(c.spare) - 1; last >= 0 {
		k := c.spare[last]
		c.spare = c.spare[:last]
		k.gap, k.distance, k.penalty, k.weight, k.idle = 0, 0, 0, 0, 0
		return k
	}
	m := len(c.dual.Y)
	return &cut{g: make([]float64, c.columns), rates: make([]float64, m), multipliers: make([]float64, m)}
}

// discard takes back the storage of a cut that is not in the bundle, unless it is nil.
func (c *cuts) discard(k *cut) {
	if k != nil {
		c.spare = append(c.spare, k)
	}
}

// add includes k, on the face that was last factored.
func (c *cuts) add(k *cut) {
	k.index = len(c.all)
	for _, l := range c.all {
		l.plain, l.projected = append(l.plain, 0), append(l.projected, 0)
	}
	c.all = append(c.all, k)
	k.plain, k.projected = reuse.Sized(k.plain, len(c.all)), reuse.Sized(k.projected, len(c.all))
	c.formPlain(k)
	c.formProjected(k)
}

// remove takes k out, and gives its place to the last cut.
func (c *cuts) remove(k *cut) {
	last := len(c.all) - 1
	c.all[k.index] = c.all[last]
	c.all[k.index].index = k.index
	c.all = c.all[:last]
	c.discard(k)
	for _, l := range c.all {
		l.plain[k.index], l.projected[k.index] = l.plain[last], l.projected[last]
		l.plain, l.projected = l.plain[:last], l.projected[:last]
	}
}

// formPlain sets the products of k with itself and the cuts before it, without the rows.
func (c *cuts) formPlain(k *cut) {
	c.scratch = reuse.Sized(c.scratch, c.columns)
	k.square = 0
	for j, g := range k.g {
		c.scratch[j] = c.dual.Face[j] * g
		k.square += c.dual.Metric[j] * g * g
	}
	for i, l := range c.all[:k.index+1] {
		k.plain[i] = dense.Dot(c.scratch, l.g)
		l.plain[k.index] = k.plain[i]
	}
	c.dual.RowRates(k.rates, k.g)
}

// formProjected takes the rows' part out of those products.
func (c *cuts) formProjected(k *cut) {
	c.dual.SolveRows(k.multipliers, k.rates)
	for i, l := range c.all[:k.index+1] {
		k.projected[i] = k.plain[i] - dense.Dot(k.multipliers, l.rates)
		l.projected[k.index] = k.projected[i]
	}
}

// followFace brings the products to the face of the present move, and reports whether they have changed.
func (c *cuts) followFace() bool {
	c.changes = c.changes[:0]
	note := func(j int, by float64) { c.changes = append(c.changes, faceChange{j, by}) }
	if !c.dual.Factor(note) {
		return false
	}
	c.updates += len(c.changes)
	if c.updates > c.columns/2 || !c.updatePlain() {
		c.formAll()
		return true
	}
	for _, k := range c.all {
		c.formProjected(k)
	}
	return true
}

// formAll forms the products afresh, on the face that was last factored.
func (c *cuts) formAll() {
	c.updates = 0
	for _, k := range c.all {
		c.formPlain(k)
		c.formProjected(k)
	}
}

// updatePlain makes a change of rank one for each variable that has met or left a
// bound. It returns false if a product has lost digits by cancellation.
func (c *cuts) updatePlain() bool {
	const cancellation = 1e-3
	entries := reuse.Sized(c.scratch, len(c.all))
	c.scratch = entries
	for _, change := range c.changes {
		if change.variable >= c.columns {
			continue
		}
		for i, k := range c.all {
			entries[i] = k.g[change.variable]
		}
		for i, k := range c.all {
			before := k.plain[i]
			dense.Axpy(change.by*entries[i], entries, k.plain)
			if k.plain[i] < cancellation*before {
				return false
			}
			c.dual.AddRates(k.rates, change.variable, change.by*entries[i])
		}
	}
	return true
}

// combine sets g = Σλₖgₖ.
func (c *cuts) combine(g []float64) {
	clear(g)
	for _, k := range c.all {
		if k.weight > 0 {
			dense.Axpy(k.weight, k.g, g)
		}
	}
}

// merge replaces the count lightest cuts by their weighted mean, which leaves the
// subproblem's solution as it is (Kiwiel's aggregation). All weights must be positive.
func (c *cuts) merge(count int) {
	lightest := slices.SortedStableFunc(slices.Values(c.all), func(k, l *cut) int { return cmp.Compare(k.weight, l.weight) })[:count]
	mean := c.blank()
	clear(mean.g)
	for _, k := range lightest {
		mean.weight += k.weight
	}
	for _, k := range lightest {
		share := k.weight / mean.weight
		dense.Axpy(share, k.g, mean.g)
		mean.gap += share * k.error()
		mean.distance = max(mean.distance, k.distance)
		c.remove(k)
	}
	c.add(mean)
}

// error returns how far the model takes the cut to pass below the centre. A plane
// that passes above it, as only a nonconvex function's can, is reflected.
func (k *cut) error() float64 { return max(k.gap, -k.gap, k.penalty) }

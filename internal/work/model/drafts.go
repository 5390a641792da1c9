package model

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Drafts makes one model after another. Each shares with the one before it the bounds
// and costs that have not changed, so these cost no memory.
type Drafts struct {
	last    *Model
	scratch []float64
}

// New returns a model whose bounds and costs are all to be filled in. Finish must follow.
func (d *Drafts) New(m, n int) *Model {
	slab := reuse.Sized(d.scratch, 3*n+2*m)
	if d.last != nil {
		d.scratch = slab
	}
	return &Model{Lower: reuse.Carve(&slab, n+m), Upper: reuse.Carve(&slab, n+m), Cost: slab[:n:n]}
}

// Finish gives p, the latest from New, vectors that will not change.
func (d *Drafts) Finish(p *Model) {
	if last := d.last; last != nil {
		p.Lower, p.Upper, p.Cost = shared(last.Lower, p.Lower), shared(last.Upper, p.Upper), shared(last.Cost, p.Cost)
	}
	d.last = p
}

func shared(last, draft []float64) []float64 {
	if slices.Equal(last, draft) {
		return last
	}
	return slices.Clip(slices.Clone(draft))
}

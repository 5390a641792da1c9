// Package feasible changes the basis under a feasible point without moving the
// point. It serves the methods that take their steps in a dense reduced space.
package feasible

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

const (
	// contact is the relative distance within which a variable is on its bound.
	contact = 1e-10
	// negligible is the size, relative to its vector and to 1, below which an entry
	// of B⁻¹Ā is taken for rounding error.
	negligible = 1e-10
	// dust is the same for an entry that can block nothing.
	dust = 1e-14
	// lopsided is the entry of Z above which its basic and superbasic change places.
	lopsided = 30
)

// Point is a feasible point with a factorized basis. Once the monitor has halted,
// the factors may be unusable: the methods then do nothing, and so must the caller.
type Point struct {
	// Model has the bounds that FixImplied leaves.
	Model *model.Model
	Basis *basis.Basis
	X     []float64

	monitor            *model.Monitor
	column, rho, alpha *lu.Vector
	rng                *rand.Rand
}

// New starts from sol, with which it shares X. Its basis is updated in product
// form if productForm is true.
func New(p *model.Model, productForm bool, sol *model.Solution, monitor *model.Monitor) *Point {
	return newPoint(p, p.NewBasis(productForm, monitor), sol, monitor)
}

// On starts from the workspace's point, with which it shares X and the basis.
func On(w *work.Space) *Point { return newPoint(w.Model, w.Basis, w.Point, w.Monitor) }

func newPoint(p *model.Model, b *basis.Basis, sol *model.Solution, monitor *model.Monitor) *Point {
	m, n := p.Size()
	at := &Point{
		Model: p, Basis: b, X: sol.X, monitor: monitor,
		column: lu.NewVector(m), rho: lu.NewVector(m), alpha: lu.NewVector(n + m), rng: rand.New(rand.NewPCG(1, 1)),
	}
	if current := b.Reset(sol.State); !current {
		at.Factorize()
	}
	return at
}

// Factorize renews the factors. Its only failure is a halt, which the monitor keeps.
func (at *Point) Factorize() { _, _ = at.Basis.Factorize() }

// Fixed reports whether variable j has one value only.
func (at *Point) Fixed(j int) bool { return at.Model.Lower[j] == at.Model.Upper[j] }

// Gap returns how far variable j can move in the sense of the sign of rate. It is
// zero on the bound.
func (at *Point) Gap(j int, rate float64) float64 {
	gap := pivot.Room(at.Model.Lower[j], at.Model.Upper[j], at.X[j], rate)
	if gap <= contact*max(1, math.Abs(at.X[j])) {
		return 0
	}
	return gap
}

// place returns the state that variable j has outside the basis.
func (at *Point) place(j int) basis.State {
	switch {
	case at.Gap(j, -1) == 0:
		return basis.AtLower
	case at.Gap(j, 1) == 0:
		return basis.AtUpper
	}
	return basis.Superbasic
}

// Superbasics lists the superbasic variables.
func (at *Point) Superbasics() []int32 {
	var list []int32
	for j, s := range at.Basis.States() {
		if s == basis.Superbasic {
			list = append(list, int32(j))
		}
	}
	return list
}

// Direction is a sparse vector over all the variables.
type Direction struct {
	Index []int32
	Value []float64
}

// Sparse returns the entries of v that are more than rounding error.
func Sparse(v []float64) (d Direction) {
	noise := dust * dense.NormInf(v)
	for j, rate := range v {
		if math.Abs(rate) > noise {
			d.Index, d.Value = append(d.Index, int32(j)), append(d.Value, rate)
		}
	}
	return d
}

// Edge returns the move that raises j, which is not basic, at unit rate and
// changes only basic variables besides. Variable j comes first.
func (at *Point) Edge(j int) Direction { return at.EdgeTo(Direction{}, j) }

// EdgeTo is Edge in the storage of edge.
func (at *Point) EdgeTo(edge Direction, j int) Direction {
	at.Basis.Column(j, at.column)
	most := 1 + len(at.column.Pattern)
	edge.Index, edge.Value = append(slices.Grow(edge.Index[:0], most), int32(j)), append(slices.Grow(edge.Value[:0], most), 1)
	size := max(1, largest(at.column))
	for _, p := range at.column.Pattern {
		// Rounding error must not block the edge, but whatever is left out lets the rows drift.
		i, v := at.Basis.Basics()[p], at.column.Values[p]
		if math.Abs(v) > negligible*size || math.Abs(v) > dust*size && at.place(int(i)) == basis.Superbasic {
			edge.Index, edge.Value = append(edge.Index, i), append(edge.Value, -v)
		}
	}
	return edge
}

// Dot returns the product of d with a dense vector, which may lack the slacks.
func (d Direction) Dot(v []float64) float64 {
	sum := 0.0
	for k, j := range d.Index {
		if int(j) < len(v) {
			sum += d.Value[k] * v[j]
		}
	}
	return sum
}

// Scaled returns a multiple of d, which shares its indices.
func (d Direction) Scaled(by float64) Direction {
	d.Value = slices.Clone(d.Value)
	dense.Scale(by, d.Value)
	return d
}

// Room returns the longest feasible step along sign·d.
func (at *Point) Room(d Direction, sign float64) float64 {
	test := pivot.NewRatioTest(math.Inf(1))
	for k, j := range d.Index {
		test.Offer(int(j), at.Gap(int(j), sign*d.Value[k]), 0, math.Abs(d.Value[k]))
	}
	return test.Step
}

func largest(v *lu.Vector) float64 {
	size := 0.0
	for _, i := range v.Pattern {
		size = max(size, math.Abs(v.Values[i]))
	}
	return size
}

// exchange makes j basic in place of out, and reports whether the factors allowed it.
func (at *Point) exchange(out, j int) bool {
	if at.monitor.Halted() || at.Basis.Position(out) < 0 || at.Basis.Position(j) >= 0 {
		return false
	}
	at.Basis.Column(j, at.column)
	outcome := pivot.Exchange(at.Basis, out, j, at.column, at.place(out))
	if outcome == pivot.Repaired {
		at.Place()
	}
	return outcome == pivot.Exchanged
}

// Place gives the variables outside the basis the states that their values call for.
func (at *Point) Place() {
	for j, s := range at.Basis.States() {
		if s != basis.Basic {
			at.Basis.SetState(j, at.place(j))
		}
	}
}

// Tidy makes the partition fit the point after a move: the superbasics are the
// variables between their bounds, no bound blocks them at once, and Z has no
// large entries.
func (at *Point) Tidy() {
	at.Place()
	at.evict(func(j int) bool { return at.place(j) != basis.Superbasic },
		func(j int) bool { return at.Basis.States()[j] == basis.Superbasic })
	var edge Direction
	for _, j := range at.Superbasics() {
		if at.monitor.Halted() {
			return
		}
		edge = at.EdgeTo(edge, int(j))
		k, size := 0, float64(lopsided)
		for i, v := range edge.Value {
			if math.Abs(v) > size {
				k, size = i, math.Abs(v)
			}
		}
		if k > 0 {
			at.exchange(int(edge.Index[k]), int(j))
		}
	}
}

// EvictFixed takes the fixed variables out of the basis, but for those of
// dependent rows, which no edge moves.
func (at *Point) EvictFixed() {
	at.evict(at.Fixed, func(j int) bool { return !at.Fixed(j) })
}

// evict replaces each unwanted basic variable by the eligible one with the
// largest pivot, if there is any.
func (at *Point) evict(unwanted, eligible func(j int) bool) {
	if at.monitor.Halted() {
		return
	}
	// One random move of the eligible variables shows which basics depend on them.
	var movers []int32
	var step []float64
	for j, s := range at.Basis.States() {
		if s != basis.Basic && eligible(j) {
			movers, step = append(movers, int32(j)), append(step, 1+at.rng.Float64())
		}
	}
	move := make([]float64, len(at.X))
	at.Basis.MulZ(move, movers, step)
	for _, out := range slices.Clone(at.Basis.Basics()) {
		position := at.Basis.Position(int(out))
		if position < 0 || math.Abs(move[out]) < negligible/100 || !unwanted(int(out)) || at.monitor.Halted() {
			continue
		}
		at.Basis.Row(position, at.rho, at.alpha)
		in, best := -1, negligible*max(1, largest(at.rho))
		for _, j := range at.alpha.Pattern {
			if size := math.Abs(at.alpha.Values[j]); size > best && eligible(int(j)) {
				in, best = int(j), size
			}
		}
		if in >= 0 {
			at.exchange(int(out), in)
		}
	}
}

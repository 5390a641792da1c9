// Package basis keeps the partition of a reduced-gradient method's variables
// into basic, superbasic and nonbasic ones, with the factors of the basis.
//
// For an m×n matrix A the constraints are Āx = 0 with Ā = [A −I]: variable j < n
// is column j, and variable n+i is the slack that equals row i's activity. The m
// basic variables have the nonsingular matrix B, and each has a position in it.
// With S the matrix of the superbasics, Z = [−B⁻¹S; I; 0] spans the directions
// that keep the constraints and the nonbasic variables as they are.
package basis

import (
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// Basis is a partition with its factors. Solves and products need the factors
// to be current: call Factorize after New, Reset or any SetState to or from Basic.
type Basis struct {
	matrix   sparse.Matrix // Ā
	rows     rowCopy
	state    []State
	basic    []int32 // by position
	position []int32 // by variable; -1 unless basic
	factors  lu.Factors
	factored bool      // position and factors agree
	scratch  []float64 // by row
}

// New returns the partition in which the slacks are basic and every column is AtLower.
func New(a *lu.Matrix, options lu.Options) *Basis {
	b := &Basis{factors: lu.Factors{Options: options}}
	b.load((*sparse.Matrix)(a))
	return b
}

func (b *Basis) columns() int { return len(b.state) - b.matrix.Rows }

// States returns the state of every variable. The slice follows the partition
// and must not be changed.
func (b *Basis) States() []State { return b.state }

// Basics returns the variable at each position. The slice follows exchanges and
// must not be changed. Factorize assigns the positions afresh.
func (b *Basis) Basics() []int32 { return b.basic }

// Position returns the position of variable j, or -1 if it is not basic.
func (b *Basis) Position(j int) int { return int(b.position[j]) }

// Factors returns the factors of B, for solves, Stale and their options.
func (b *Basis) Factors() *lu.Factors { return &b.factors }

// Reset sets every state. Any number of them may be Basic. It reports whether
// those are the variables that the factors stand for, which then remain current.
func (b *Basis) Reset(states []State) (current bool) {
	copy(b.state, states)
	return b.isFactored()
}

func (b *Basis) isFactored() bool {
	for j, s := range b.state {
		if (s == Basic) != (b.position[j] >= 0) {
			return false
		}
	}
	return b.factored
}

// SetState sets the state of variable j.
func (b *Basis) SetState(j int, s State) { b.state[j] = s }

// Factorize factorizes the basic columns, and repairs them if they are not a
// basis: dependent or surplus ones become Superbasic, and slacks fill the gaps,
// so that no variable has to move. It returns the number of states it changed.
// The only error is lu.ErrInterrupted, after which the factors are not current.
func (b *Basis) Factorize() (changed int, err error) {
	b.rows.current, b.factored = b.rows.current && b.isFactored(), false
	for {
		b.basic = b.basic[:0]
		for j, s := range b.state {
			if b.position[j] = -1; s == Basic {
				b.basic = append(b.basic, int32(j))
			}
		}
		rank, err := b.factors.Factorize((*lu.Matrix)(&b.matrix), b.basic)
		if err != nil {
			return changed, err
		}
		for p, j := range b.factors.Columns() {
			if j >= 0 {
				b.position[j] = int32(p)
			}
		}
		if rank == b.matrix.Rows && rank == len(b.basic) {
			copy(b.basic, b.factors.Columns())
			b.factored = true
			return changed, nil
		}
		changed += b.repair()
	}
}

func (b *Basis) repair() (changed int) {
	b.rows.current = false
	for _, j := range b.basic {
		if b.position[j] < 0 {
			b.state[j] = Superbasic
			changed++
		}
	}
	for i, j := range b.factors.Columns() {
		if j < 0 {
			b.state[b.columns()+i] = Basic
			changed++
		}
	}
	return changed
}

// Column sets v to B⁻¹āⱼ, by position, and prepares for j to enter.
func (b *Basis) Column(j int, v *lu.Vector) {
	v.Clear()
	b.AddColumn(v, 1, j)
	b.factors.SolveEntering(v)
}

// AddColumn adds alpha·āⱼ to v, by row.
func (b *Basis) AddColumn(v *lu.Vector, alpha float64, j int) {
	rows, values := b.matrix.Column(j)
	for k, i := range rows {
		v.Add(int(i), alpha*values[k])
	}
}

// Exchange makes variable j basic at position and gives the variable that was
// there the state leaving. The latest call of Column must have been for j, with
// the result column. After lu.ErrUnstable nothing has changed.
func (b *Basis) Exchange(position, j int, column *lu.Vector, leaving State) error {
	if err := b.factors.Update(position, column); err != nil {
		return err
	}
	out := int(b.basic[position])
	b.state[out], b.position[out] = leaving, -1
	b.state[j], b.position[j], b.basic[position] = Basic, int32(position), int32(j)
	b.rows.exchange(&b.matrix, j, out)
	return nil
}

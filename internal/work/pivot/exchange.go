// Package pivot has the two steps that the methods share when a variable meets a
// bound: the ratio test, and the exchange of a basic variable.
package pivot

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/lu"
)

// Outcome says how an exchange ended.
type Outcome uint8

// The outcomes.
const (
	Exchanged Outcome = iota // the factors are current, and no other state has changed
	Repaired                 // the new basis was singular, and slacks have replaced some of its columns
	Halted                   // the states have changed, but the factors are not current
)

// Exchange makes entering basic in place of leaving, which gets the given state. The
// latest call of b.Column must have been for entering, with the result column. An
// update that is unstable or leaves the factors stale is replaced by a factorization,
// which assigns the positions afresh. No variable has to move, whatever the outcome.
func Exchange(b *basis.Basis, leaving, entering int, column *lu.Vector, state basis.State) Outcome {
	err := b.Exchange(b.Position(leaving), entering, column, state)
	if err == nil && !b.Factors().Stale() {
		return Exchanged
	}
	b.SetState(leaving, state)
	b.SetState(entering, basis.Basic)
	repaired, err := b.Factorize()
	switch {
	case err != nil:
		return Halted
	case repaired > 0:
		return Repaired
	}
	return Exchanged
}

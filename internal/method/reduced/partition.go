package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// release makes the variables that the pricing has chosen superbasic.
func (l *loop) release(variables []int32) {
	for _, j := range variables {
		l.free(int(j))
	}
	l.listSuperbasics()
	l.stall.noteRelease()
	l.suitRule()
}

// free makes nonbasic j superbasic.
func (l *loop) free(j int) {
	l.space.Basis.SetState(j, basis.Superbasic)
	l.rule.released(j)
	l.fresh, l.at.convex = false, false
}

// fix makes superbasic j nonbasic.
func (l *loop) fix(j int, state basis.State) {
	l.space.Basis.SetState(j, state)
	l.rule.fixed(j)
	l.fresh = false
}

// makeNonbasic puts j on the bound that it has reached. It returns false if j is basic
// and no superbasic can replace it, so that its motion was rounding error.
func (l *loop) makeNonbasic(j int, state basis.State) bool {
	if l.at.state[j] == basis.Superbasic {
		l.fix(j, state)
	} else {
		entering := l.findEntering(j, func(k int) float64 { return l.at.x[k] })
		if entering == pivot.None {
			return false
		}
		l.solveColumn(entering)
		l.swap(j, entering, state)
	}
	l.at.x[j] = l.at.bound(j, state)
	return true
}

// swap exchanges the variables of the latest findEntering and solveColumn.
func (l *loop) swap(leaving, entering int, state basis.State) pivot.Outcome {
	l.fresh = false
	l.pricing.updateWeights(&l.exchange.alpha, leaving, entering)
	outcome := pivot.Exchange(l.space.Basis, leaving, entering, &l.exchange.column, state)
	if outcome == pivot.Repaired {
		l.rule.repartitioned()
	} else {
		l.rule.exchanged(&l.at, entering, l.exchange.alpha.Values)
	}
	return outcome
}

// factorize renews the factors, and returns false if halted.
func (l *loop) factorize() bool {
	repaired, err := l.space.Basis.Factorize()
	if repaired > 0 {
		l.adoptBasis()
	}
	return err == nil
}

// chooseBasis picks B afresh from the basic and superbasic variables, and returns false if halted.
func (l *loop) chooseBasis() bool {
	if work.ChooseBasis(l.at.model, l.space.Basis, l.at.x, l.at.diagonal.Values) != nil {
		return false
	}
	l.adoptBasis()
	return true
}

// adoptBasis makes nonbasic whichever variables a new basis has left at their bounds.
func (l *loop) adoptBasis() {
	l.at.model.Place(l.at.x, l.at.state)
	l.listSuperbasics()
	l.rule.repartitioned()
	l.fresh = false
}

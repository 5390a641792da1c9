package simplex

// Forecast is the work of a run of the dual method. It is counted, not timed, but its unit
// is about a nanosecond.
type Forecast struct {
	Spent, Remaining float64
}

// The work of an iteration beyond its products, and of one nonzero in each of its
// vectors. They are a least-squares fit to the times of NETLIB's and Kennington's models.
const (
	iterationWork = 3000
	columnWork    = 4   // for each entry that a column of A has on average
	rhoWork       = 1.5 // likewise for a row
	pivotRowWork  = 30
)

const (
	// A forecast is made forecastsPerSweep times in m iterations, and leastInterval apart at least.
	forecastsPerSweep, leastInterval = 8, 50
	// mostPerRow is the iterations that an infeasible row is taken to need while their number does not fall. Empirical.
	mostPerRow = 10
)

// forecaster counts the dual method's work, and extrapolates the fall in the number of infeasible rows.
type forecaster struct {
	giveUp func(Forecast) bool // nil if no forecast is wanted

	spent      float64
	infeasible int // rows at the last forecast

	// Since then: the iterations, and the nonzeros of their vectors.
	iterations, columns, rho, pivotRows int
}

// isAbandoned counts the iteration just made, and now and then asks whether to give up.
func (s *dual) isAbandoned() bool {
	f := &s.forecaster
	if f.giveUp == nil {
		return false
	}
	f.iterations++
	f.columns += len(s.column.Pattern) + len(s.tau.Pattern) + len(s.flipped.Pattern)
	f.rho += len(s.rho.Pattern)
	if !s.alpha.isDense {
		f.pivotRows += len(s.alpha.Pattern)
	}
	return f.iterations >= max(leastInterval, len(s.basics)/forecastsPerSweep) && f.giveUp(s.forecast())
}

// forecast ends an interval. The first one shows no trend yet, and foresees no work.
func (s *dual) forecast() Forecast {
	f, infeasible := &s.forecaster, s.infeasibleRows()
	m, n := s.model.Size()
	entries, iterations := float64(s.model.A.Nonzeros()), float64(f.iterations)
	work := iterationWork*iterations + pivotRowWork*float64(f.pivotRows) +
		columnWork*float64(f.columns)*(entries/float64(n)+0.5) + rhoWork*float64(f.rho)*entries/float64(m)

	toCome := 0.0
	if f.spent > 0 {
		toCome = float64(infeasible) * min(mostPerRow, iterations/float64(max(0, f.infeasible-infeasible)))
		if s.phase == dualPhaseOne {
			toCome += float64(m) // for phase 2
		}
	}
	*f = forecaster{giveUp: f.giveUp, spent: f.spent + work, infeasible: infeasible}
	return Forecast{Spent: f.spent, Remaining: toCome * work / iterations}
}

func (t *tableau) infeasibleRows() (count int) {
	for p := range t.basics {
		if t.basics[p].excess(t.primalTol) != 0 {
			count++
		}
	}
	return count
}

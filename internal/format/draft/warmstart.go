package draft

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
)

// SlackStart returns the warm start that a file's records amend: every row
// basic, every column at its lower bound, and no value known.
func SlackStart(p *rgsolve.Problem) *rgsolve.WarmStart {
	m, n := p.Dims()
	return &rgsolve.WarmStart{
		ColumnStates: slices.Repeat([]rgsolve.State{rgsolve.AtLower}, n),
		RowStates:    slices.Repeat([]rgsolve.State{rgsolve.Basic}, m),
		X:            slices.Repeat([]float64{math.NaN()}, n),
	}
}

// CompleteStart returns a copy of start, filled up to the size of p as a solve would.
func CompleteStart(p *rgsolve.Problem, start *rgsolve.WarmStart) (*rgsolve.WarmStart, error) {
	if p == nil || start == nil {
		return nil, errors.New("the problem or the warm start is nil")
	}
	full := SlackStart(p)
	if m, n := p.Dims(); len(start.RowStates) > m || len(start.ColumnStates) > n || len(start.X) > n || len(start.Y) > m {
		return nil, fmt.Errorf("the warm start is larger than the problem of %d rows and %d columns", m, n)
	}
	for _, s := range slices.Concat(start.ColumnStates, start.RowStates) {
		if s > rgsolve.Basic {
			return nil, fmt.Errorf("the warm start holds the unknown %v", s)
		}
	}
	copy(full.ColumnStates, start.ColumnStates)
	copy(full.RowStates, start.RowStates)
	copy(full.X, start.X)
	if len(start.Y) > 0 && HasNonlinearRows(p) {
		full.Y = slices.Repeat([]float64{math.NaN()}, len(full.RowStates))
		copy(full.Y, start.Y)
	}
	return full, nil
}

// HasNonlinearRows reports whether p has any, in which case its warm starts have a use for multipliers.
func HasNonlinearRows(p *rgsolve.Problem) bool {
	return p.RowExpressions != nil || p.RowFunctions != nil
}

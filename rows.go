package rgsolve

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// RowExpressions is the nonlinear part G of a problem's rows, as compiled by a [Builder] or by
// package modelfile. It is immutable, so any number of solves may share it.
type RowExpressions expr.Vector

// rowConverter turns the nonlinear rows of one Problem after another into those of a model.
// Rows that have not changed keep their patterns, so the engine can keep its analyses of them.
type rowConverter struct {
	source *expr.Vector // of last, if that is compiled
	last   *model.NonlinearRows
}

// convert returns nil if p, which has m rows and n variables, has only linear rows.
func (c *rowConverter) convert(p *Problem, m, n int) (*model.NonlinearRows, error) {
	v := (*expr.Vector)(p.RowExpressions)
	if v == nil {
		return nil, nil
	}
	if len(v.Rows()) == 0 || int(slices.Max(v.Rows())) >= m || int(slices.Max(v.Columns())) >= n {
		return nil, badField("RowExpressions", "was not compiled for this problem's rows and variables")
	}
	if v != c.source || v.HasCalls() { // a callback may read data that has changed
		c.source, c.last = v, engine.CompileRows(v)
		c.last.OffRows = c.last.OffRows || p.DefinedOnBox
	}
	return c.last, nil
}

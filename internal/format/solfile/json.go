package solfile

import (
	"io"

	"github.com/rgsolve/rgsolve"
)

// WriteResult writes the result as one JSON object on one line.
func WriteResult(w io.Writer, s *Solution) error {
	j := &jsonWriter{w: w}
	j.begin()
	j.result(s)
	j.end()
	j.raw("\n")
	return j.flush()
}

// WriteJSON writes a solution file: the keys of WriteResult, with a version, the
// rows' activities and the partition.
func WriteJSON(w io.Writer, s *Solution) error {
	j := &jsonWriter{w: w}
	j.begin()
	j.key("format").text("rgsolve-solution")
	j.key("version").integer(version)
	j.result(s)
	rows := s.Rows()
	j.key("activities").vector(rows.value, rows.Len)
	j.key("column_states").states(s.Columns())
	j.key("row_states").states(rows)
	j.end()
	j.raw("\n")
	return j.flush()
}

func (j *jsonWriter) result(s *Solution) {
	r, columns, rows := s.Result, s.Columns(), s.Rows()
	j.key("file").text(s.File)
	j.key("status").text(string(r.Status))
	j.key("objective").number(r.Objective)
	if s.Integers() > 0 {
		j.key("bound").number(r.Bound)
		j.key("gap").number(r.Gap)
		j.key("nodes").integer(r.Nodes)
	}
	if j.key("method"); r.Method == "" {
		j.null()
	} else {
		j.text(string(r.Method))
	}
	j.key("certified").boolean(r.Certified)
	j.key("iterations").integer(r.Iterations)
	j.key("function_evaluations").integer(r.FunctionEvaluations)
	j.key("gradient_evaluations").integer(r.GradientEvaluations)
	j.key("hessian_evaluations").integer(r.HessianEvaluations)
	j.key("superbasics").integer(r.Superbasics)
	j.key("primal_infeasibility").number(r.PrimalInfeasibility)
	j.key("dual_infeasibility").number(r.DualInfeasibility)
	j.key("seconds").number(r.Elapsed.Seconds())
	j.key("phases").phases(r.Phases)

	// Empty vectors belong to a solved model without rows or columns. A run
	// that ended before it had a point has none at all.
	least := 1
	if r.X != nil || r.Status == rgsolve.Optimal {
		least = 0
	}
	j.key("x").vector(r.X, max(columns.Len, least))
	j.key("reduced_costs").vector(r.ReducedCosts, max(columns.Len, least))
	j.key("y").vector(r.Y, max(rows.Len, least))
	j.key("column_names").names(columns)
	j.key("row_names").names(rows)
	if j.key("certificate"); r.Status == rgsolve.Infeasible {
		j.vector(r.Certificate, rows.Len)
	} else {
		j.vector(r.Certificate, 1)
	}
	if r.Ranging != nil {
		j.key("ranging").begin()
		j.key("cost").ranges(r.Ranging.Cost)
		j.key("rhs").ranges(r.Ranging.RHS)
		j.end()
	}
	if s.HasViolatedRows() {
		j.key("violated_rows").violations(rows)
	}
	if r.Conflict != nil {
		j.key("conflict").conflict(s.Conflict(), r.Conflict.Irreducible)
	}
}

func (j *jsonWriter) phases(phases []rgsolve.Phase) {
	j.array(len(phases), func(k int) {
		j.begin()
		j.key("name").text(phases[k].Name)
		j.key("iterations").integer(phases[k].Iterations)
		j.key("seconds").number(phases[k].Elapsed.Seconds())
		j.end()
	})
}

func (j *jsonWriter) violations(rows *Axis) {
	const most = 50
	worst, _ := rows.MostViolated(most)
	j.array(len(worst), func(k int) {
		j.begin()
		j.key("index").integer(worst[k].Index)
		j.key("name").text(worst[k].Name)
		j.key("violation").number(worst[k].Violation())
		j.end()
	})
}

func (j *jsonWriter) names(a *Axis) {
	j.array(a.Len, func(k int) { j.text(a.names[k]) })
}

func (j *jsonWriter) states(a *Axis) {
	if len(a.states) < a.Len {
		j.null()
		return
	}
	j.array(a.Len, func(k int) { j.text(a.states[k].String()) })
}

func (j *jsonWriter) ranges(ranges []rgsolve.Range) {
	j.array(len(ranges), func(k int) {
		j.vector([]float64{ranges[k].Lower, ranges[k].Upper}, 2)
	})
}

func (j *jsonWriter) conflict(members []Member, irreducible bool) {
	j.begin()
	j.key("irreducible").boolean(irreducible)
	j.key("members").array(len(members), func(k int) {
		m := members[k]
		j.begin()
		j.key("kind").text(m.Kind)
		j.key("index").integer(m.Index)
		j.key("name").text(m.Name)
		j.key("side").text(m.Side)
		j.key("bound").number(m.Bound)
		j.end()
	})
	j.end()
}

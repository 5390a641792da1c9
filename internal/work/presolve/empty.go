package presolve

import "math"

func (r *reducer) dropEmptyRow(i int32) {
	if r.lower[i] > slackTolerance || r.upper[i] < -slackTolerance {
		r.failed = true
		return
	}
	r.dropRow(i)
}

func (r *reducer) dropEmptyColumn(j int32) {
	switch {
	case r.curved[j]:
	case r.cost[j] != 0:
		r.fixAtBound(j, pressed(r.cost[j]))
	case r.isFree(j):
		r.fixColumn(j, 0, superbasic)
	case math.Abs(r.lower[j]) <= math.Abs(r.upper[j]):
		r.fixAtBound(j, atLower)
	default:
		r.fixAtBound(j, atUpper)
	}
}

// dropRow removes a row that the rest of the model implies.
func (r *reducer) dropRow(i int32) {
	r.steps = append(r.steps, droppedRow(i))
	r.remove(i)
}

type droppedRow int32

func (i droppedRow) undo(p *point) {
	p.x[i], p.d[i], p.state[i] = dot(p.lines[i], p.x), 0, basic
}

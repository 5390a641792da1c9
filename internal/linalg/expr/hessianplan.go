package expr

import "slices"

// planner makes the updates of Evaluator.Hessian in the same order, with
// positions in place of numbers.
type planner struct {
	*hessianPlan
	limits

	// Until its row's turn, an update waits in a linked list, and its target
	// holds its column. Links count from 1, so that 0 ends a list.
	head []int32 // by id
	next []int32 // by update

	slotOf []int32 // by id: the last slot in that column, counted from 1
}

func planHessian(t *tape, l limits) *hessianPlan {
	if updates, entries := t.leastHessian(l.maxRank > 0); updates > int64(l.maxUpdates) || entries > int64(l.maxEntries) {
		return &hessianPlan{}
	}
	ids := t.ids()
	p := planner{
		hessianPlan: &hessianPlan{rowEnd: make([]int32, ids+1), target: make([]int32, 0, len(t.edges))},
		limits:      l,
		head:        make([]int32, ids), next: make([]int32, 0, len(t.edges)), slotOf: make([]int32, ids),
	}
	for id := int32(ids - 1); id >= 0; id-- {
		row := p.settleRow(id)
		if n := t.node(id); n != nil && !p.push(id, n.op, row, t.arguments(n)) {
			return &hessianPlan{rank: p.rank}
		}
	}
	p.cols = p.column[p.rowEnd[t.vars]:]
	if len(p.cols) > l.maxEntries {
		return &hessianPlan{}
	}
	p.rows = make([]int32, 0, len(p.cols))
	for id := t.vars - 1; id >= 0; id-- {
		for range p.rowEnd[id] - p.rowEnd[id+1] {
			p.rows = append(p.rows, id)
		}
	}
	p.ok = true
	return p.hessianPlan
}

// leastHessian returns lower bounds on the updates and the entries, from the
// curved functions of sums of variables. They spare a plan that would be dropped.
func (t *tape) leastHessian(mayCut bool) (updates, entries int64) {
	for k := range t.nodes {
		if n := &t.nodes[k]; n.op.isCurved() && !(mayCut && n.end-n.begin >= shortestCut) {
			count := int64(0)
			for _, e := range t.arguments(n) {
				if e.id < t.vars {
					count++
				}
			}
			updates, entries = updates+count*(count+1)/2, max(entries, count*(count+1)/2)
		}
	}
	return updates, entries
}

// settleRow gives slots to the updates that wait in a row, and returns its columns.
func (p *planner) settleRow(id int32) []int32 {
	first := int32(len(p.column))
	for link := p.head[id]; link != 0; link = p.next[link-1] {
		other := p.target[link-1]
		if p.slotOf[other] <= first {
			p.column = appendDoubling(p.column, other)
			p.slotOf[other] = int32(len(p.column))
		}
		p.target[link-1] = p.slotOf[other] - 1
	}
	p.rowEnd[id] = int32(len(p.column))
	return p.column[first:]
}

// push lists the updates of one node, and reports whether they are within the limit.
func (p *planner) push(id int32, op Op, row []int32, args []edge) bool {
	if op.isStep() {
		return true
	}
	hasDiagonal, others := op.isCurved(), len(row)
	if slices.Contains(row, id) {
		hasDiagonal, others = true, others-1
	}
	if p.cuts(id, op, others, hasDiagonal, args) {
		return p.rank <= p.maxRank
	}
	for _, other := range row {
		if other == id {
			continue
		}
		if len(p.target)+len(args) > p.maxUpdates {
			return false
		}
		for _, a := range args {
			p.update(a.id, other)
		}
	}
	if hasDiagonal {
		if k := int64(len(args)); int64(len(p.target))+k*(k+1)/2 > int64(p.maxUpdates) {
			return false
		}
		for k, a := range args {
			for _, b := range args[:k+1] {
				p.update(a.id, b.id)
			}
		}
	}
	if op.couples(1, 0) {
		if k := int64(len(args)); int64(len(p.target))+k*(k+1)/2 > int64(p.maxUpdates) {
			return false
		}
		for k, a := range args {
			for l, b := range args[:k+1] {
				if op.couples(k, l) {
					p.update(a.id, b.id)
				}
			}
		}
	}
	return true
}

func (p *planner) update(a, b int32) {
	row := max(a, b)
	p.target, p.next = appendDoubling(p.target, min(a, b)), appendDoubling(p.next, p.head[row])
	p.head[row] = int32(len(p.target))
}

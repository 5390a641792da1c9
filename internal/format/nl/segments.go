package nl

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// The segments that a row may have once each.
const (
	hasExpression = 1 << iota
	hasEntries
)

func (r *reader) segment() {
	switch letter := r.letter(); letter {
	case 'C':
		r.constraint()
	case 'J':
		r.constraintEntries()
	case 'V':
		r.definedVariable()
	case 'O':
		r.objectiveExpression()
	case 'G':
		r.objectiveEntries()
	case 'r':
		r.replace(letter)
		r.p.RowLower, r.p.RowUpper = r.bounds(r.head.Constraints)
	case 'b':
		r.replace(letter)
		r.p.Lower, r.p.Upper = r.bounds(r.head.Variables)
	case 'x':
		r.start()
	case 'd':
		r.startingDuals()
	case 'k', 'K': // column lengths
		for n := r.count(); n > 0 && r.record(); n-- {
			r.count()
		}
	case 'S':
		r.suffix()
	case 'F':
		for range 3 {
			r.integer()
		}
		r.failf("the imported function %s is not supported", text.Quote(r.identifier()))
	case 'L':
		r.fail(errLogical)
	default:
		r.failf("%s does not start a segment", text.Quote(string([]byte{letter})))
	}
}

func (r *reader) once(letter byte) {
	if r.seen[letter] {
		r.failf("segment %c is given twice", letter)
	}
	r.seen[letter] = true
}

// replace notes a segment of bounds. As in the AMPL Solver Library, a later one overrules an earlier one.
func (r *reader) replace(letter byte) {
	if r.seen[letter] && r.firstRepeat == nil { // finding the line takes a pass over the file
		r.firstRepeat = text.Errorf(r.name, r.line(), "segment %c is given twice; the later one is used", letter)
	}
	r.seen[letter] = true
}

// row reads the number of the row that a segment belongs to.
func (r *reader) row(letter byte, part uint8) (int, bool) {
	i, ok := r.index(r.head.Constraints, "constraint")
	if !ok {
		return 0, false
	}
	if r.rowSeen[i]&part != 0 {
		r.failf("segment %c%d is given twice", letter, i)
	}
	r.rowSeen[i] |= part
	return i, r.err == nil
}

// pairs reads n records of an index below limit and a finite number.
func (r *reader) pairs(n, limit int, what string, visit func(k int, v float64)) {
	for ; n > 0 && r.record(); n-- {
		k, _ := r.index(limit, what)
		if v := r.finite(); r.err == nil {
			visit(k, v)
		}
	}
}

// constraint reads the expression of a row.
func (r *reader) constraint() {
	i, ok := r.row('C', hasExpression)
	if !ok {
		return
	}
	if r.head.nonlinearRows > 0 {
		r.reserve()
	}
	body := r.expression()
	if r.err != nil {
		return
	}
	shift, err := r.rows.Add(i, body, &r.entries)
	switch _, constant := body.Constant(); {
	case err != nil:
		r.failf("constraint %d: %v", i+1, err)
	case len(r.entries.Row) > text.MaxNonzeros:
		r.fail(text.LimitError(text.MaxNonzeros, "nonzeros"))
	case !constant && r.ctx.Err() != nil: // one short record can name a long sum
		r.fail(r.ctx.Err())
	case shift != 0:
		if r.rowShift == nil {
			r.rowShift = make([]float64, r.head.Constraints)
		}
		r.rowShift[i] = shift
	}
}

func (r *reader) constraintEntries() {
	i, _ := r.row('J', hasEntries)
	r.pairs(r.count(), r.head.Variables, "variable", func(j int, v float64) {
		r.entries.Add(i, j, v)
		r.jacobian++
	})
	if len(r.entries.Row) > text.MaxNonzeros { // the header does not count those of the expressions
		r.fail(text.LimitError(text.MaxNonzeros, "nonzeros"))
	}
}

func (r *reader) definedVariable() {
	j, _ := r.index(r.head.Variables+r.head.defined, "variable")
	if _, known := r.defined[j]; known || j < r.head.Variables {
		r.failf("variable %d is defined already", j)
	}
	n := r.count()
	r.integer() // where it is used
	var terms []expr.Value
	r.pairs(n, r.head.Variables+r.head.defined, "variable", func(k int, v float64) {
		terms = append(terms, r.variable(k).Times(v))
	})
	r.defined[j] = r.graph.Sum(append(terms, r.expression())...)
}

func (r *reader) objectiveExpression() {
	k, _ := r.index(r.head.Objectives, "objective")
	sense := r.integer()
	if sense != 0 && sense != 1 {
		r.failf("the sense of an objective is 0 or 1, not %d", sense)
	}
	if k != r.chosen {
		r.expression()
		return
	}
	r.once('O')
	r.reserve()
	r.p.Maximize, r.objective = sense == 1, r.expression()
}

func (r *reader) objectiveEntries() {
	k, _ := r.index(r.head.Objectives, "objective")
	if k == r.chosen {
		r.once('G')
		r.cost = make([]float64, r.head.Variables)
	}
	r.pairs(r.count(), r.head.Variables, "variable", func(j int, v float64) {
		if r.gradient++; k == r.chosen {
			r.cost[j] += v
		}
	})
}

func (r *reader) bounds(n int) (lower, upper []float64) {
	lower, upper = make([]float64, n), make([]float64, n)
	for k := 0; k < n && r.record(); k++ {
		low, high := math.Inf(-1), math.Inf(1)
		switch kind := r.letter(); kind {
		case '0':
			low, high = r.number(), r.number()
		case '1':
			high = r.number()
		case '2':
			low = r.number()
		case '3':
		case '4':
			low = r.number()
			high = low
		case '5':
			r.fail(errComplementarity)
		default:
			r.failf("%s is not a kind of bound", text.Quote(string([]byte{kind})))
		}
		lower[k], upper[k] = text.Bound(low), text.Bound(high)
	}
	return lower, upper
}

func (r *reader) start() {
	n := r.count()
	if n > 0 && r.p.Start == nil {
		r.p.Start = make([]float64, r.head.Variables)
	}
	r.pairs(n, r.head.Variables, "variable", func(j int, v float64) { r.p.Start[j] = v })
}

func (r *reader) startingDuals() {
	n := r.count()
	if n > 0 && r.duals == nil {
		r.duals = make([]float64, r.head.Constraints)
	}
	r.pairs(n, r.head.Constraints, "constraint", func(i int, y float64) { r.duals[i] = y })
}

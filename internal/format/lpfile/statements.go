package lpfile

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// interval is what the comparisons of a row or bound say. NaN is a side left unsaid.
type interval struct {
	lower, upper float64
}

func unsaid() interval { return interval{math.NaN(), math.NaN()} }

// restrict applies "subject r value" and reports whether its sides were still unsaid.
func (v *interval) restrict(r relation, value float64) bool {
	fresh := true
	if r != atMost {
		fresh, v.lower = math.IsNaN(v.lower), value
	}
	if r != atLeast {
		fresh, v.upper = fresh && math.IsNaN(v.upper), value
	}
	return fresh
}

// label reads "name:" if it is there.
func (p *parser) label() string {
	if p.now.kind != name && p.now.kind != number || !p.ahead.is(":") {
		return ""
	}
	label := p.advance().text
	p.advance()
	return label
}

func (p *parser) objective() error {
	p.label()
	_, err := p.expression(&p.cost, inObjective)
	return err
}

// leftLimit reads "number <=" or the like, if it is there.
func (p *parser) leftLimit(sides *interval) (found bool, err error) {
	length := p.limitLength(0)
	if length == 0 || p.peek(length).kind != compare {
		return false, nil
	}
	if isNumberWord(p.peek(length-1)) && p.isLastNumber(length+1) {
		return false, nil // in "inf >= 5" the word can only be a variable
	}
	value, err := p.limit()
	sides.restrict(-p.advance().relation, value)
	return true, err
}

// rightLimit reads "<= number" or the like. It may be missing after a left limit.
func (p *parser) rightLimit(sides *interval, optional bool) error {
	if p.now.kind == compare {
		operator := p.advance()
		value, err := p.limit()
		if err != nil {
			return err
		}
		if !sides.restrict(operator.relation, value) {
			return p.errorAt(operator, "two comparisons must be both <= or both >=")
		}
	} else if !optional {
		return p.expected("+, -, <=, >= or =")
	}
	if math.IsInf(sides.lower, 1) || math.IsInf(sides.upper, -1) {
		return p.errorAt(p.last, "a lower bound cannot be +infinity, nor an upper bound -infinity")
	}
	return nil
}

// row reads "label: terms <= number", in which a number and a comparison may
// also come first.
func (p *parser) row() error {
	first, label, sides := p.now, p.label(), unsaid()
	hasLeft, err := p.leftLimit(&sides)
	if err != nil {
		return err
	}
	p.entries.constant = 0
	if hasLeft && p.isLastNumber(0) { // as in "0 >= -3"
		p.entries.constant, err = p.limit()
	} else {
		err = p.rowTerms(hasLeft)
	}
	if err != nil {
		return err
	}
	if err := p.rightLimit(&sides, hasLeft); err != nil {
		return err
	}
	// Were the next row free to start on this line, "x >= 2 y" would lend it the y.
	if !p.now.startsLine && !p.ahead.is(":") && p.roleHere() == asName {
		return p.errorAt(p.now, "unexpected %v after the right-hand side, which must be a single number", p.now)
	}
	return p.wrap(first, p.addRow(label, sides, first.line, &p.warnings))
}

// isLastNumber reports whether a finite number starts k places after the current
// token, and ends its line.
func (p *parser) isLastNumber(k int) bool {
	length := p.limitLength(k)
	if length == 0 {
		return false
	}
	last := p.peek(k + length - 1)
	return last.kind == number && last.value < text.Infinite && p.peek(k+length).startsLine
}

// rowTerms reads the terms of a row. JuMP writes none for an empty one.
func (p *parser) rowTerms(hasLeft bool) error {
	where := beforeComparison
	if hasLeft {
		where = afterComparison
	}
	terms, err := p.expression(&p.entries, where)
	if err == nil && terms == 0 && p.now.kind != compare {
		return p.expected("the terms of a row")
	}
	return err
}

// bound reads "x free", or a variable with a comparison on one side or both.
func (p *parser) bound() error {
	sides := unsaid()
	hasLeft, err := p.leftLimit(&sides)
	if err != nil {
		return err
	}
	line := p.now.line
	j, err := p.listedVariable()
	switch {
	case err != nil:
		return err
	case !hasLeft && p.now.isWord("free"):
		p.advance()
		sides = interval{math.Inf(-1), math.Inf(1)}
	case !hasLeft && p.now.kind != compare:
		return p.expected("<=, >=, = or free in a bound")
	default:
		if err := p.rightLimit(&sides, hasLeft); err != nil {
			return err
		}
	}
	p.setBounds(j, sides, line)
	return nil
}

// listedVariable reads a variable that should have appeared before.
func (p *parser) listedVariable() (int, error) {
	t, known := p.now, len(p.columns)
	j, err := p.variable()
	if err == nil && j == known {
		p.warnings.Add(t.line, "the variable %v is in no row and not in the objective", t)
	}
	return j, err
}

func (p *parser) integer(binary bool) error {
	if p.now.startsLine {
		p.listIndent = p.now.indent
	}
	j, err := p.listedVariable()
	if err == nil {
		c := &p.columns[j]
		c.integer, c.binary = true, c.binary || binary
	}
	return err
}

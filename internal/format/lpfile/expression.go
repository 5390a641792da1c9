package lpfile

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// sum is a linear expression, whose terms may repeat a variable.
type sum struct {
	columns  []int32
	values   []float64
	constant float64
}

// place is where an expression stands, which decides what may follow it.
type place uint8

const (
	inObjective      place = iota // a section follows
	beforeComparison              // in a row, which cannot end here
	afterComparison               // in a row, which may end here
)

// expression adds terms to s for as long as signs join them, and returns their
// number.
func (p *parser) expression(s *sum, where place) (terms int, err error) {
	for ; p.now.kind == sign || terms == 0 && p.atTerm(where); terms++ {
		factor := p.signs()
		switch {
		case !p.now.is("["):
			err = p.term(s, factor, where)
		case where == inObjective:
			err = p.objectiveGroup(factor)
		default:
			err = p.rowGroup(factor)
		}
		if err != nil {
			return 0, err
		}
	}
	return terms, nil
}

func (p *parser) atTerm(where place) bool {
	if p.now.kind == name {
		return where != inObjective || p.atObjectiveVariable()
	}
	return p.now.kind == number || p.now.is("[")
}

// atFactor reports whether the number just read is the coefficient of a variable.
func (p *parser) atFactor(where place) bool {
	switch {
	case p.now.kind != name || p.ahead.is(":"):
		return false
	case !p.now.startsLine || where == beforeComparison:
		return true
	case where == inObjective:
		return p.atObjectiveVariable()
	}
	return p.roleHere() == asName
}

// signs reads any signs and returns their product.
func (p *parser) signs() float64 {
	product := 1.0
	for p.now.kind == sign {
		product *= p.advance().value
	}
	return product
}

// coefficient reads a number, with any * behind it. Without a number it is 1.
func (p *parser) coefficient() (value float64, written bool, err error) {
	if p.now.kind != number {
		return 1, false, nil
	}
	t := p.advance()
	if t.value >= text.Infinite {
		return 0, true, p.wrap(t, text.InfiniteError(t.text))
	}
	if p.now.is("*") && p.ahead.kind == name {
		p.advance()
	}
	return t.value, true, nil
}

// term reads a constant, or a variable with its coefficient.
func (p *parser) term(s *sum, factor float64, where place) error {
	value, written, err := p.coefficient()
	if err != nil {
		return err
	}
	if written && !p.atFactor(where) {
		s.constant += factor * value
		return nil
	}
	j, err := p.variable()
	if err != nil {
		return err
	}
	if p.now.is("^") || p.now.is("*") {
		return p.errorAt(p.now, "a quadratic term belongs within [ ] in a row, and within [ ] / 2 in the objective")
	}
	if len(s.columns) == text.MaxNonzeros {
		return p.wrap(p.now, text.LimitError(text.MaxNonzeros, "nonzeros"))
	}
	s.columns, s.values = append(s.columns, int32(j)), append(s.values, factor*value)
	return nil
}

// variable reads a name and returns its column, which it adds if it is new.
func (p *parser) variable() (int, error) {
	if p.now.kind != name {
		return 0, p.expected("a variable")
	}
	if isNumberWord(p.now) {
		if err := p.noteNumberWord(); err != nil {
			return 0, err
		}
	}
	t := p.advance()
	j, err := p.column(t.text)
	return j, p.wrap(t, err)
}

// group reads "[ terms" up to the closing bracket, and passes each term to add.
func (p *parser) group(factor float64, add func(i, j int, value float64) error) error {
	p.advance()
	for first := true; !p.now.is("]"); first = false {
		if !first && p.now.kind != sign {
			return p.expected("+, - or ]")
		}
		if err := p.quadraticTerm(factor*p.signs(), add); err != nil {
			return err
		}
	}
	return nil
}

// objectiveGroup reads "[ terms ] / 2".
func (p *parser) objectiveGroup(factor float64) error {
	if err := p.group(factor, p.addQuadratic); err != nil {
		return err
	}
	if closing := p.advance(); !p.acceptHalving() {
		return p.errorAt(closing, "a quadratic group must end in ] / 2, for solvers disagree on whether to halve it otherwise")
	}
	return nil
}

// rowGroup reads "[ terms ]", which is halved only if "/ 2" follows.
func (p *parser) rowGroup(factor float64) error {
	first := len(p.products)
	if err := p.group(factor, p.addProduct); err != nil {
		return err
	}
	p.advance()
	if p.acceptHalving() {
		for k := first; k < len(p.products); k++ {
			p.products[k].Value /= 2
		}
	}
	return nil
}

func (p *parser) acceptHalving() bool {
	found := p.now.is("/") && p.ahead.kind == number && p.ahead.value == 2
	if found {
		p.advance()
		p.advance()
	}
	return found
}

// quadraticTerm reads "a x ^ 2" or "a x * y".
func (p *parser) quadraticTerm(factor float64, add func(i, j int, value float64) error) error {
	value, _, err := p.coefficient()
	if err != nil {
		return err
	}
	i, err := p.variable()
	if err != nil {
		return err
	}
	j := i
	switch {
	case p.now.is("^") && p.ahead.kind == number && p.ahead.value == 2:
		p.advance()
		p.advance()
	case p.now.is("*"):
		p.advance()
		if j, err = p.variable(); err != nil {
			return err
		}
	default:
		return p.expected("^ 2 or * in a quadratic term")
	}
	return p.wrap(p.now, add(i, j, factor*value))
}

// limitLength returns the number of tokens in the signed number or infinity that
// starts k places after the current token, or 0 if none does.
func (p *parser) limitLength(k int) int {
	switch t := p.peek(k); {
	case isLimit(t):
		return 1
	case t.kind == sign && isLimit(p.peek(k+1)):
		return 2
	}
	return 0
}

func isLimit(t token) bool { return t.kind == number || isNumberWord(t) }

// limit reads a bound or right-hand side.
func (p *parser) limit() (float64, error) {
	factor := p.signs()
	switch {
	case p.now.kind == number:
		return factor * text.Bound(p.advance().value), nil
	case !isNumberWord(p.now):
		return 0, p.expected("a number")
	case !text.IsInfinity(p.now.text):
		return 0, p.wrap(p.now, text.NumberError(p.now.text))
	}
	p.advance()
	return factor * math.Inf(1), nil
}

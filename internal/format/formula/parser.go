package formula

import (
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

type treeKind uint8

const (
	number    treeKind = iota
	name               // a column, or a word such as n
	quoted             // a column
	index              // of an enclosing range
	subscript          // text[args...]
	call               // text(args...)
	reduction          // text(index=args[0]..args[1], args[2])
	negation           // of args[0]
	chain              // args[0] op args[1] op ..., from the left
)

// tree is a piece of a formula.
type tree struct {
	kind   treeKind
	offset int
	text   string
	number float64
	level  int // of an index: the number of ranges around its own
	args   []*tree

	// The operator that joins it to what goes before it in a chain.
	op       string
	opOffset int
}

// parser descends recursively. Operators of one rank make one flat chain, so
// that only nesting deepens the tree.
type parser struct {
	*source
	token   token
	depth   int
	indexes []string // of the enclosing ranges, the outermost first
}

// The ranks of the operators that chain, from the loosest.
const (
	orRank = iota
	andRank
	comparisonRank
	sumRank
	productRank
	noRank
)

func (t token) rank() int {
	if t.kind != symbolToken {
		return noRank
	}
	switch t.text {
	case "or":
		return orRank
	case "and":
		return andRank
	case "<", "<=", ">", ">=", "=", "!=":
		return comparisonRank
	case "+", "-":
		return sumRank
	case "*", "/":
		return productRank
	}
	return noRank
}

func parse(src *source) *tree {
	p := parser{source: src, token: src.scan(0)}
	if p.token.kind == endToken {
		p.failf(0, "the formula is empty")
	}
	root := p.chain(orRank)
	if p.token.kind != endToken {
		p.unexpected("an operator")
	}
	return root
}

// advance moves on, and returns the token that it leaves.
func (p *parser) advance() token {
	t := p.token
	p.token = p.scan(t.end)
	return t
}

func (p *parser) accept(symbol string) bool {
	found := p.token.is(symbol)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(text.Quote(symbol))
	}
}

func (p *parser) unexpected(wanted string) {
	t, hint := p.token, ""
	found := text.Quote(p.text[t.begin:t.end])
	afterDigit := t.begin > 0 && isDigit(p.text, t.begin-1)
	switch {
	case t.kind == endToken:
		found = "the end of the formula"
	case t.is(":"):
		hint = "; a name with such a character needs quotes"
	case afterDigit && t.is(",") && isDigit(p.text, t.end):
		hint = "; write a decimal point, and no commas between digits"
	case afterDigit && (t.kind == nameToken || t.is("(")):
		hint = "; a product needs *, and a name that starts with a digit needs quotes"
	}
	p.failf(t.begin, "expected %s but found %s%s", wanted, found, hint)
}

// enter counts a level of nesting, and reports whether all is well.
func (p *parser) enter() bool {
	if p.depth++; p.depth > maxDepth {
		p.failf(p.token.begin, "the formula is nested deeper than the limit of %d levels", maxDepth)
	}
	return p.err == nil
}

func (p *parser) leave() { p.depth-- }

func (p *parser) chain(rank int) *tree {
	switch {
	case rank == noRank:
		return p.signed()
	case rank == comparisonRank && p.token.is("not"):
		return p.not()
	}
	first := p.chain(rank + 1)
	if p.token.rank() != rank {
		return first
	}
	t := &tree{kind: chain, offset: first.offset, args: []*tree{first}}
	for p.token.rank() == rank {
		op := p.advance()
		if rank == comparisonRank && len(t.args) > 1 {
			p.failf(op.begin, `comparisons do not chain: join them with "and"`)
		}
		t.join(op, p.chain(rank+1))
	}
	return t
}

func (t *tree) join(op token, next *tree) {
	next.op, next.opOffset = op.text, op.begin
	t.args = append(t.args, next)
}

func (p *parser) not() *tree {
	defer p.leave()
	t := &tree{kind: call, text: "not", offset: p.advance().begin}
	if p.enter() {
		t.args = []*tree{p.chain(comparisonRank)}
	}
	return t
}

// signed reads a power with any signs before it: -a^b is -(a^b), and a^b^c is a^(b^c).
func (p *parser) signed() *tree {
	defer p.leave()
	switch offset := p.token.begin; {
	case !p.enter():
		p.advance()
		return &tree{}
	case p.accept("+"):
		return p.signed()
	case p.accept("-"):
		return &tree{kind: negation, offset: offset, args: []*tree{p.signed()}}
	}
	base := p.operand()
	if !p.token.is("^") {
		return base
	}
	t := &tree{kind: chain, offset: base.offset, args: []*tree{base}}
	op := p.advance()
	t.join(op, p.signed())
	return t
}

func (p *parser) operand() *tree {
	if p.accept("(") {
		t := p.chain(orRank)
		p.expect(")")
		return t
	}
	first := p.token
	if first.kind == symbolToken || first.kind == endToken {
		p.unexpected("a number, a name or a bracket")
	}
	p.advance()
	t := &tree{offset: first.begin, text: first.text, number: first.number}
	switch {
	case first.kind == numberToken:
	case first.kind == quotedToken:
		t.kind = quoted
	case p.accept("["):
		t.kind, t.args = subscript, p.list("]")
	case p.accept("("):
		t.text = strings.ToLower(t.text)
		p.call(t)
	default:
		if t.kind, t.level = name, slices.Index(p.indexes, t.text); t.level >= 0 {
			t.kind = index
		}
	}
	return t
}

func (p *parser) list(closing string) (args []*tree) {
	if p.accept(closing) {
		return nil
	}
	for more := true; more; more = p.accept(",") {
		args = append(args, p.chain(orRank))
	}
	p.expect(closing)
	return args
}

// call reads what follows a function's opening bracket.
func (p *parser) call(t *tree) {
	f, known := findFunction(t.text)
	if !known {
		p.failf(t.offset, "there is no function %s", text.Quote(t.text))
	}
	if f.arity == anyNumber && p.atRange() {
		p.reduction(t)
		p.expect(")")
		return
	}
	t.kind, t.args = call, p.list(")")
	switch n := len(t.args); {
	case f.arity == anyNumber && n == 0:
		p.failf(t.offset, "%s needs arguments", t.text)
	case f.arity != anyNumber && n != f.arity:
		p.failf(t.offset, "%s takes %s, not %d", t.text, [...]string{"no arguments", "1 argument", "2 arguments", "3 arguments"}[f.arity], n)
	}
}

func (p *parser) atRange() bool { return p.token.kind == nameToken && p.scan(p.token.end).is("=") }

// reduction reads "i=first..last," and then further ranges or the body.
func (p *parser) reduction(t *tree) {
	defer p.leave()
	if !p.enter() {
		return
	}
	index := p.advance()
	if slices.Contains(p.indexes, index.text) {
		p.failf(index.begin, "the index %s is in use already", text.Quote(index.text))
	}
	p.expect("=")
	first := p.chain(sumRank)
	p.expect("..")
	last := p.chain(sumRank)
	p.expect(",")

	p.indexes = append(p.indexes, index.text)
	body := &tree{offset: p.token.begin, text: t.text}
	if p.atRange() {
		p.reduction(body)
		body.op = "," // a further range of the same call
	} else {
		body = p.chain(orRank)
	}
	p.indexes = p.indexes[:len(p.indexes)-1]
	t.kind, t.args = reduction, []*tree{first, last, body}
}

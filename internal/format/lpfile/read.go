// Package lpfile reads and writes the CPLEX LP format.
package lpfile

import (
	"cmp"
	"context"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// Is reports whether source starts as an LP file does, and as no MPS file can.
func Is(source *text.Source) bool {
	if word, _ := text.CutField(source.Text); strings.HasPrefix(word, `\`) {
		return true
	}
	l := newLexer(context.Background(), source)
	first := l.next()
	if first.kind != name {
		return false
	}
	s := keyword(first.text)
	return s.isObjective() || s == rowsSection || keywordPair(first, l.next()) == rowsSection
}

// parser reads a file with one token of look-ahead.
type parser struct {
	lexer            lexer
	last, now, ahead token
	warnings         text.Warnings
	builder

	// What tells a variable from a reserved word; see roles.go and numberwords.go.
	section      section
	header       token // the first of the section's title
	listIndent   int   // of the latest line of a list of variables
	objectiveEnd int   // a count of tokens that the objective is known to reach
	emptyTitle   token // see checkEmptyTitle
	numberWords  []numberWord
}

// Read reads a model.
func Read(ctx context.Context, source *text.Source, warn func(string)) (*draft.Model, error) {
	p := parser{lexer: newLexer(ctx, source), builder: newBuilder()}
	p.advance()
	p.advance()
	if err := p.sections(); err != nil {
		return nil, err
	}
	if err := cmp.Or(p.checkEmptyTitle(), p.checkNumberWords()); err != nil {
		return nil, err
	}
	m := p.finish(&p.warnings)
	m.Name = nameInComment(source.Text)
	p.warnings.Report(source.Name, warn)
	return m, nil
}

// nameInComment returns the model's name from an opening comment in CPLEX's style.
func nameInComment(file string) string {
	for line := range strings.Lines(file) {
		if name, ok := strings.CutPrefix(line, nameComment); ok {
			return strings.Clone(text.Trim(name))
		}
		if line[0] != '\\' {
			break
		}
	}
	return ""
}

const nameComment = `\Problem name:`

// advance moves to the next token and returns the one that it leaves.
func (p *parser) advance() token {
	p.last, p.now, p.ahead = p.now, p.ahead, p.lexer.next()
	return p.last
}

// peek returns the token that is k places after the current one.
func (p *parser) peek(k int) token {
	if k == 0 {
		return p.now
	}
	lexer, t := p.lexer, p.ahead
	for range k - 1 {
		t = lexer.next()
	}
	return t
}

// errorAt returns an error at a token. A fault that the lexer met comes first,
// for it is what the parser stumbled over.
func (p *parser) errorAt(t token, format string, args ...any) error {
	if p.lexer.err != nil {
		return p.lexer.err
	}
	return text.Errorf(p.lexer.source.Name, t.line, format, args...)
}

func (p *parser) expected(what string) error {
	if p.now.kind == endOfFile {
		return p.errorAt(p.now, "the file ends without End, so it may have been cut short")
	}
	return p.errorAt(p.now, "expected %s, but found %v", what, p.now)
}

// openSection moves past the title of a section, and returns it.
func (p *parser) openSection() string {
	s, length := p.keywordHere()
	p.section, p.header = s, p.now
	words := make([]string, length)
	for k := range words {
		words[k] = p.advance().text
	}
	if s == rowsSection && p.now.is(":") {
		p.advance()
	}
	return strings.Join(words, " ")
}

func (p *parser) sections() error {
	if err := p.objectiveSection(); err != nil {
		return err
	}
	for {
		role := p.roleHere()
		if role == asName {
			return p.expected("+, - or a section such as Subject To")
		}
		if err := p.doubt(p.now, role); err != nil {
			return err
		}
		title := p.openSection()
		switch {
		case p.section.isObjective():
			return p.errorAt(p.header, "%v opens a second objective, which is not supported", p.header)
		case p.section == endSection:
			return p.afterEnd()
		}
		for p.roleHere() == asName {
			if err := p.item(title); err != nil {
				return err
			}
		}
	}
}

func (p *parser) objectiveSection() error {
	switch s, _ := p.keywordHere(); {
	case s != noSection && p.roleHere() == asName && p.ahead.is(":"):
		return p.errorAt(p.now, "%v with a colon is the LP format of lp_solve; only the CPLEX LP format is read", p.now)
	case s.isObjective():
		p.maximize = s == maximizeSection
		p.openSection()
		return p.objective()
	case s == rowsSection:
		return nil
	}
	return p.expected("Minimize or Maximize")
}

// item reads one row, bound or variable of a section.
func (p *parser) item(title string) error {
	first, alone := p.now, p.now.kind == name && p.now.startsLine && p.ahead.startsLine
	if first.kind == endOfFile {
		return p.expected("End")
	}
	switch p.section {
	case integerSection, binarySection:
		return p.integer(p.section == binarySection)
	case semiSection:
		return p.errorAt(first, "semi-continuous variables are not supported")
	case sosSection:
		return p.errorAt(first, "special ordered sets (SOS) are not supported")
	case otherSection:
		return p.errorAt(first, "the section %s is not supported", text.Quote(title))
	}
	if alone && (p.ahead.kind == name && !p.ahead.isWord("free") || p.ahead.kind == number) {
		return p.errorAt(first, "unknown section %v", first)
	}
	if p.section == rowsSection {
		return p.row()
	}
	return p.bound()
}

// afterEnd refuses what makes End look like a variable, and passes over the rest.
func (p *parser) afterEnd() error {
	switch {
	case p.now.kind == endOfFile:
	case p.now.kind != name || !p.now.startsLine:
		return p.errorAt(p.now, "unexpected %v after End", p.now)
	default:
		p.warnings.Add(p.now.line, "the text after End is ignored")
	}
	return nil
}

// wrap places a bare cause, if there is one, at a token.
func (p *parser) wrap(t token, cause error) error {
	if cause == nil {
		return nil
	}
	return p.errorAt(t, "%w", cause)
}

// Package lpfile reads and writes the CPLEX LP format.
package lpfile

import (
	"context"
	"strings"

	"github.com/rgsolve/rgsolve/internal/draft"
	"github.com/rgsolve/rgsolve/internal/text"
)

type section uint8

const (
	noSection section = iota
	minimizeSection
	maximizeSection
	rowsSection
	boundsSection
	integerSection
	binarySection
	semiSection
	sosSection
	otherSection // known, but not supported
	endSection
)

// keyword returns the section that a word opens by itself.
func keyword(word string) section {
	const longest = len("integers")
	if len(word) > longest || isDigit(word[len(word)-1]) {
		return noSection
	}
	switch strings.ToLower(word) {
	case "min", "minimize", "minimise", "minimum":
		return minimizeSection
	case "max", "maximize", "maximise", "maximum":
		return maximizeSection
	case "st", "s.t.", "st.", "s.t":
		return rowsSection
	case "bound", "bounds":
		return boundsSection
	case "gen", "general", "generals", "int", "integer", "integers":
		return integerSection
	case "bin", "binary", "binaries":
		return binarySection
	case "semi", "semis":
		return semiSection
	case "sos":
		return sosSection
	case "pwl", "pwlobj":
		return otherSection
	case "end":
		return endSection
	}
	return noSection
}

// keywordPair returns the section that two words open together.
func keywordPair(first, second token) section {
	switch {
	case second.kind != name:
	case first.isWord("subject") && second.isWord("to"), first.isWord("such") && second.isWord("that"):
		return rowsSection
	case second.startsLine:
	case second.isWord("constraints") && (first.isWord("lazy") || first.isWord("general")), first.isWord("user") && second.isWord("cuts"):
		return otherSection
	}
	return noSection
}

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
	return s == minimizeSection || s == maximizeSection || s == rowsSection || keywordPair(first, l.next()) == rowsSection
}

// parser reads a file with one token of look-ahead.
type parser struct {
	lexer            lexer
	last, now, ahead token
	relax            bool
	warnings         text.Warnings
	builder
}

// Read reads a model. With relax, integer variables are read as continuous ones.
func Read(ctx context.Context, source *text.Source, relax bool, warn func(string)) (*draft.Model, error) {
	p := parser{lexer: newLexer(ctx, source), relax: relax, builder: newBuilder()}
	p.advance()
	p.advance()
	if err := p.sections(); err != nil {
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

// sectionHere returns the section that the current token opens. A keyword is a
// name after all where it is plainly used as one.
func (p *parser) sectionHere() section {
	if p.now.kind != name {
		return noSection
	}
	if s := keywordPair(p.now, p.ahead); s != noSection {
		return s
	}
	s := keyword(p.now.text)
	switch {
	case s == noSection || p.ahead.startsLine:
	case p.ahead.kind == compare, p.ahead.is(":") && !strings.Contains(p.now.text, "."):
		return noSection
	case (p.ahead.kind == sign || p.ahead.isWord("free")) && p.columnNames.Find(p.now.text) >= 0:
		return noSection
	}
	return s
}

// openSection moves past the words that open a section, and returns them.
func (p *parser) openSection(s section) string {
	paired := keywordPair(p.now, p.ahead) != noSection
	title := p.advance().text
	switch {
	case paired:
		title += " " + p.advance().text
	case s == semiSection && p.now.kind == sign && p.ahead.isWord("continuous"):
		title += p.advance().text + p.advance().text
	}
	if s == rowsSection && p.now.is(":") {
		p.advance()
	}
	return title
}

func (p *parser) sections() error {
	if err := p.objectiveSection(); err != nil {
		return err
	}
	for {
		s, first := p.sectionHere(), p.now
		switch s {
		case noSection:
			return p.expected("+, - or a section such as Subject To")
		case minimizeSection, maximizeSection:
			return p.errorAt(first, "%v opens a second objective, which is not supported", first)
		}
		title := p.openSection(s)
		if s == endSection {
			return p.afterEnd()
		}
		for p.sectionHere() == noSection {
			if err := p.item(s, title); err != nil {
				return err
			}
		}
	}
}

func (p *parser) objectiveSection() error {
	switch s := p.sectionHere(); {
	case s == minimizeSection || s == maximizeSection:
		p.maximize = s == maximizeSection
		p.openSection(s)
		return p.objective()
	case s == rowsSection:
		return nil
	case p.now.kind == name && p.ahead.is(":") && keyword(p.now.text) != noSection:
		return p.errorAt(p.now, "%v with a colon is the LP format of lp_solve; only the CPLEX LP format is read", p.now)
	}
	return p.expected("Minimize or Maximize")
}

// item reads one row, bound or variable of a section.
func (p *parser) item(s section, title string) error {
	first, alone := p.now, p.now.kind == name && p.now.startsLine && p.ahead.startsLine
	if first.kind == endOfFile {
		return p.expected("End")
	}
	switch s {
	case integerSection, binarySection:
		return p.integer(s == binarySection)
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
	if s == rowsSection {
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

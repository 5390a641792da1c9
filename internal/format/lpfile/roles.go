package lpfile

import (
	"slices"
	"strings"
)

// Modelling tools write variables named gen, bin or end as they are, so a keyword
// must be told from a name: by the grammar where only one reading can go on, and
// by the layout where both can.

// role is what a token is taken for where a section could open.
type role uint8

const (
	asName         role = iota // or anything else that opens no section
	asHeader                   // the title of a section
	asLikelyHeader             // a variable could stand here, but none of that name is known
	asEither
)

// roleHere returns the role of the current token, which follows a whole
// objective, row, bound or entry of a list.
func (p *parser) roleHere() role {
	s, length := p.keywordHere()
	switch {
	case s == noSection:
		return asName
	case p.ahead.kind == endOfFile && s == endSection, length > 1 && s == semiSection:
		return asHeader
	case p.ahead.is(":") && (p.section == rowsSection || !strings.Contains(p.now.text, ".")):
		return asName // a label, unless it is "s.t.:"
	case p.section.isList():
		return p.roleInList(s)
	case length > 1, s == rowsSection && p.section.isObjective():
		return asHeader
	case p.ahead.kind == compare:
		return asName
	case p.ahead.kind == sign && p.section == rowsSection:
		return p.roleBeforeSign(s)
	case p.ahead.isWord("free") && !p.ahead.startsLine && p.section == boundsSection:
		return asName
	case !p.now.startsLine && p.ahead.startsLine && s != endSection: // as in "x >= 2 gen"
		if p.isVariable(p.now) {
			return asEither
		}
		return asLikelyHeader
	}
	return asHeader
}

func (p *parser) isVariable(t token) bool { return p.columnNames.Find(t.text) >= 0 }

// roleBeforeSign returns the role of a keyword that may start a row without a
// label. Only the sections of rows and of bounds can start with a sign.
func (p *parser) roleBeforeSign(s section) role {
	switch known := p.isVariable(p.now); {
	case s == boundsSection && (!known || p.peek(3).kind == compare && p.peek(4).kind == name):
		return asHeader // as in "Bounds -1 <= x"
	case s == rowsSection && !known:
		return asLikelyHeader
	}
	return asName
}

// roleInList returns the role of a keyword among the names in a list, where the
// grammar allows both.
func (p *parser) roleInList(s section) role {
	byLayout := p.roleByLayout(s)
	switch {
	case p.isVariable(p.now):
		return byLayout
	case byLayout == asName && s.isList():
		return asLikelyHeader // JuMP lists a binary variable that appears nowhere else
	}
	return asHeader
}

// flushTitles are the titles that PuLP and JuMP give to lists. These two write
// a name in the first column; other tools indent it.
var flushTitles = []string{"General", "Generals", "Binary", "Binaries"}

func (p *parser) roleByLayout(s section) role {
	t := p.now
	switch {
	case !t.startsLine || t.indent > p.header.indent:
		return asName
	case t.indent < p.listIndent || p.ahead.startsLine && t.indent < p.ahead.indent:
		return asHeader
	case s == sosSection && p.peek(2).is(":"): // every set has a label
		return asHeader
	case s == endSection || t.text == p.header.text:
		return asName
	case slices.Contains(flushTitles, p.header.text) && !slices.Contains(flushTitles, t.text):
		return asName
	}
	return asEither
}

// atObjectiveVariable reports whether the current name is a variable of the
// objective, at a place where the objective could also have ended.
func (p *parser) atObjectiveVariable() bool {
	s, length := p.keywordHere()
	switch {
	case s == noSection:
		return true
	case length > 1:
		return false
	case p.ahead.kind == sign:
		return s != rowsSection && s != boundsSection || p.endsWithoutComparison()
	}
	switch next := p.sectionAhead(); {
	case next == noSection:
		return false
	case next == rowsSection: // every tool writes this title first
		return true
	case !p.now.startsLine, p.now.indent > p.ahead.indent && p.last.kind != number:
		return true
	}
	p.emptyTitle = p.now
	return false
}

// checkEmptyTitle reports any doubt that a word which could have ended the
// objective was the title of an empty section.
func (p *parser) checkEmptyTitle() error {
	switch t := p.emptyTitle; {
	case t.kind != name:
	case p.isVariable(t):
		return p.doubt(t, asEither)
	case keyword(t.text) != rowsSection && keyword(t.text) != boundsSection:
		return p.doubt(t, asLikelyHeader)
	}
	return nil
}

// doubt refuses or warns of a keyword whose role is not certain.
func (p *parser) doubt(t token, r role) error {
	switch r {
	case asEither:
		return p.errorAt(t, "%v may be the variable of that name or the keyword of a section; rename the variable", t)
	case asLikelyHeader:
		p.warnings.Add(t.line, "%v is read as the keyword of a section; if it is a variable, rename it", t)
	}
	return nil
}

// sectionAhead returns the section that the token after the current one opens,
// if the objective ends before it.
func (p *parser) sectionAhead() section {
	if p.ahead.kind != name {
		return noSection
	}
	after := p.peek(2)
	if s := keywordPair(p.ahead, after); s != noSection {
		return s
	}
	if after.kind == compare || after.is(":") || !after.startsLine && (after.kind == sign || after.isWord("free")) {
		return noSection // it starts a row or a bound
	}
	return keyword(p.ahead.text)
}

// endsWithoutComparison reports whether the terms ahead end as an objective does,
// and not as a row or bound. It notes the end, so that no term is scanned twice.
func (p *parser) endsWithoutComparison() bool {
	if p.lexer.count < p.objectiveEnd {
		return true
	}
	lexer := p.lexer
	for last, t := p.ahead, lexer.next(); t.kind != compare; last, t = t, lexer.next() {
		if t.kind == endOfFile || t.kind == fault || t.kind == name && last.kind == name {
			p.objectiveEnd = lexer.count - 1
			return true
		}
	}
	return false
}

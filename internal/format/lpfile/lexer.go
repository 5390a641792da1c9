package lpfile

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

type kind uint8

const (
	endOfFile kind = iota
	name
	number
	sign    // + or -
	compare // <=, >= or =
	mark    // one of : * ^ / [ ]
	fault   // what the lexer could not read
)

type token struct {
	kind       kind
	startsLine bool
	relation   relation // of a compare
	line       int
	indent     int // bytes before it on its line
	text       string
	value      float64 // of a number or a sign
}

func (t token) is(punctuation string) bool { return t.kind == mark && t.text == punctuation }

func (t token) isWord(word string) bool { return t.kind == name && strings.EqualFold(t.text, word) }

func (t token) touches(next token) bool {
	return next.line == t.line && next.indent == t.indent+len(t.text)
}

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return text.Quote(t.text)
}

// relation says how the left of a comparison stands to its right.
type relation int8

const (
	atMost  relation = -1
	equal   relation = 0
	atLeast relation = 1
)

// lexer cuts a file into tokens. After a fault it gives nothing but faults.
type lexer struct {
	ctx    context.Context
	source *text.Source
	rest   string
	line   int
	atLine int // the length of rest at the start of the line
	count  int
	err    error
}

func newLexer(ctx context.Context, source *text.Source) lexer {
	return lexer{ctx: ctx, source: source, rest: source.Text, line: 1, atLine: len(source.Text)}
}

func (l *lexer) next() token {
	const pollTokens = 1 << 13
	if l.count%pollTokens == 0 && l.err == nil && l.ctx.Err() != nil {
		l.err = text.FileError(l.source.Name, l.ctx.Err())
	}
	before := l.line
	l.skipSpace()
	t := token{line: l.line, indent: l.atLine - len(l.rest), startsLine: l.line > before || l.count == 0}
	l.count++
	if l.err == nil && l.rest == "" {
		t.line, t.startsLine = before, true
		return t
	}
	if l.err == nil {
		size, err := scan(l.rest, &t)
		if err == nil {
			t.text, l.rest = l.rest[:size], l.rest[size:]
			return t
		}
		l.err = &text.Error{File: l.source.Name, Line: l.line, Err: err}
	}
	t.kind = fault
	return t
}

func (l *lexer) skipSpace() {
	for l.rest != "" {
		switch c := l.rest[0]; {
		case c == '\n':
			l.line++
			l.atLine = len(l.rest) - 1
		case c == '\\':
			l.rest = l.rest[indexOrEnd(l.rest, "\n"):]
			continue
		case c > ' ':
			return
		}
		l.rest = l.rest[1:]
	}
}

func indexOrEnd(s, chars string) int {
	if k := strings.IndexAny(s, chars); k >= 0 {
		return k
	}
	return len(s)
}

// scan sets the kind and meaning of the token that s starts with, and returns its length.
func scan(s string, t *token) (size int, err error) {
	switch c := s[0]; {
	case strings.HasPrefix(s, "->"), strings.HasPrefix(s, "<->"):
		return 0, errors.New("indicator constraints are not supported")
	case c == '+':
		t.kind, t.value = sign, 1
		return 1, nil
	case c == '-':
		t.kind, t.value = sign, -1
		return 1, nil
	case c == '<' || c == '>' || c == '=':
		return scanCompare(s, t), nil
	case isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]):
		return scanNumber(s, t)
	case c == '/' || endsName(c):
		t.kind = mark
		return 1, nil
	}
	t.kind = name
	return scanName(s)
}

func scanCompare(s string, t *token) (size int) {
	t.kind, size = compare, 1
	if len(s) > 1 && (s[1] == '=' || s[0] == '=' && (s[1] == '<' || s[1] == '>')) {
		size = 2
	}
	switch {
	case s[0] == '<' || s[size-1] == '<':
		t.relation = atMost
	case s[0] == '>' || s[size-1] == '>':
		t.relation = atLeast
	}
	return size
}

func scanNumber(s string, t *token) (size int, err error) {
	for size < len(s) && (isDigit(s[size]) || s[size] == '.' || s[size] == ',') {
		size++
	}
	if size < len(s) && s[size]|0x20 == 'e' {
		end := size + 1
		if end < len(s) && (s[end] == '+' || s[end] == '-') {
			end++
		}
		for ; end < len(s) && isDigit(s[end]); end++ {
			size = end + 1
		}
	}
	value, ok := text.ParseFloat(s[:size])
	if !ok {
		return 0, text.NumberError(s[:size])
	}
	t.kind, t.value = number, value
	return size, nil
}

// scanName returns the length of a name, which takes in any brackets that touch it.
func scanName(s string) (size int, err error) {
	depth := 0
	for ; size < len(s) && s[size] != '\n'; size++ {
		switch c := s[size]; {
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case depth == 0 && endsName(c):
			return size, nil
		}
	}
	if depth > 0 {
		return 0, fmt.Errorf("the [ in the name %s is not closed", text.Quote(s[:size]))
	}
	return size, nil
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func endsName(c byte) bool {
	switch c {
	case '+', '-', '*', '^', '<', '>', '=', ':', '[', ']', '\\':
		return true
	}
	return c <= ' '
}

// lookalike reports whether a name holds a character that word processors put in
// place of a blank or an operator, and that would make a new variable in silence.
func lookalike(name string) bool {
	const latin1Space = 0xa0
	return name[0] == latin1Space || strings.ContainsAny(name, "\u00a0\u202f\u2212\u2264\u2265\ufeff") || strings.HasPrefix(name, "\u2013")
}

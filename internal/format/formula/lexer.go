package formula

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	quotedToken
	symbolToken // an operator or a bracket
)

type token struct {
	kind       tokenKind
	text       string // a name, or a symbol in its usual spelling
	number     float64
	begin, end int
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

// spellings lists other ways to write a symbol, among them those of typeset text.
var spellings = [...][2]string{
	{"..", ".."}, {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="}, {"<>", "!="},
	{"&&", "and"}, {"||", "or"},
	{"−", "-"}, {"–", "-"}, {"×", "*"}, {"·", "*"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
}

// quotes lists the marks that open and close a name.
var quotes = [...][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}}

// scan returns the first token at or after offset. After an error it returns the end.
func (s *source) scan(offset int) token {
	begin := s.skipSpace(offset)
	rest := s.text[begin:]
	if rest == "" || s.err != nil {
		return token{begin: offset, end: offset}
	}
	switch r, _ := utf8.DecodeRuneInString(rest); {
	case isDigit(rest, 0) || r == '.' && isDigit(rest, 1):
		return s.scanNumber(begin)
	case r == '_' || unicode.IsLetter(r):
		return s.scanName(begin)
	}
	for _, pair := range spellings {
		if strings.HasPrefix(rest, pair[0]) {
			return token{kind: symbolToken, text: pair[1], begin: begin, end: begin + len(pair[0])}
		}
	}
	if strings.IndexByte("+-*/^()[],=<>:", rest[0]) >= 0 {
		return token{kind: symbolToken, text: rest[:1], begin: begin, end: begin + 1}
	}
	for _, pair := range quotes {
		if strings.HasPrefix(rest, pair[0]) {
			return s.scanQuoted(begin, pair[0], pair[1])
		}
	}
	_, size := utf8.DecodeRuneInString(rest)
	s.failf(begin, "unexpected %s; a name with such a character needs quotes", text.Quote(rest[:size]))
	return token{begin: begin, end: begin}
}

// skipSpace skips blanks, line ends and comments.
func (s *source) skipSpace(offset int) int {
	comment := false
	for k, r := range s.text[offset:] {
		comment = r == '#' || comment && r != '\n'
		if !comment && !unicode.IsSpace(r) {
			return offset + k
		}
	}
	return len(s.text)
}

func isDigit(s string, k int) bool { return k < len(s) && s[k] >= '0' && s[k] <= '9' }

// isPoint reports whether s[k] is a point that does not start a range's "..".
func isPoint(s string, k int) bool {
	return strings.HasPrefix(s[k:], ".") && !strings.HasPrefix(s[k:], "..")
}

func (s *source) scanNumber(begin int) token {
	k := begin
	for isDigit(s.text, k) || isPoint(s.text, k) {
		k++
	}
	if rest := s.text[k:]; len(rest) > 1 && rest[0]|0x20 == 'e' {
		if isDigit(rest, 1) || (rest[1] == '+' || rest[1] == '-') && isDigit(rest, 2) {
			for k += 2; isDigit(s.text, k); {
				k++
			}
		}
	}
	word := s.text[begin:k]
	v, ok := text.ParseFloat(word)
	if !ok || math.IsInf(v, 0) {
		s.failf(begin, "%s is not a finite number", text.Quote(word))
	}
	return token{kind: numberToken, text: word, number: v, begin: begin, end: k}
}

func (s *source) scanName(begin int) token {
	end := len(s.text)
	for k, r := range s.text[begin:] {
		if r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !isPoint(s.text, begin+k) {
			end = begin + k
			break
		}
	}
	t := token{kind: nameToken, text: s.text[begin:end], begin: begin, end: end}
	for _, word := range [...]string{"and", "or", "not"} {
		if strings.EqualFold(t.text, word) {
			t.kind, t.text = symbolToken, word
		}
	}
	return t
}

// scanQuoted reads a name in quotes, in which a doubled quote stands for itself.
func (s *source) scanQuoted(begin int, opening, closing string) token {
	first := begin + len(opening)
	for k := first; k < len(s.text) && s.text[k] != '\n'; k++ {
		if rest, ok := strings.CutPrefix(s.text[k:], closing); ok {
			if !strings.HasPrefix(rest, closing) {
				name := strings.ReplaceAll(s.text[first:k], closing+closing, closing)
				return token{kind: quotedToken, text: name, begin: begin, end: k + len(closing)}
			}
			k += 2*len(closing) - 1
		}
	}
	s.failf(begin, "this quote is not closed")
	return token{begin: begin, end: begin}
}

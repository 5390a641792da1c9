package lpfile

import (
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// numberWord is a variable spelt like inf, infinity or nan. Tools write such names
// as they are, but they also write these words for numbers that went wrong.
type numberWord struct {
	first     token
	confirmed bool // it has stood where no number can
}

func isNumberWord(t token) bool {
	return t.kind == name && (text.IsInfinity(t.text) || len(t.text) == 3 && strings.EqualFold(t.text, "nan"))
}

// noteNumberWord records that the current token is taken for a variable.
func (p *parser) noteNumberWord() error {
	t := p.now
	afterCoefficient := p.last.kind == number && !t.startsLine
	confirmed := afterCoefficient || p.section == boundsSection || p.section.isList()
	if !confirmed && p.ahead.kind == name && !p.ahead.startsLine {
		return p.wrap(t, coefficientError(t.text))
	}
	k := slices.IndexFunc(p.numberWords, func(w numberWord) bool { return w.first.text == t.text })
	if k < 0 {
		p.numberWords = append(p.numberWords, numberWord{t, confirmed})
	} else if confirmed {
		p.numberWords[k].confirmed = true
	}
	return nil
}

// checkNumberWords refuses a word that could be a constant wherever it stood.
func (p *parser) checkNumberWords() error {
	for _, w := range p.numberWords {
		if !w.confirmed {
			return p.errorAt(w.first, "%w; if it is a variable, rename it or give it a coefficient", coefficientError(w.first.text))
		}
	}
	return nil
}

func coefficientError(word string) error {
	if text.IsInfinity(word) {
		return text.InfiniteError(word)
	}
	return text.NumberError(word)
}

package lpfile

import "strings"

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

func (s section) isObjective() bool { return s == minimizeSection || s == maximizeSection }

// isList reports whether the section holds nothing but names of variables.
func (s section) isList() bool { return s == integerSection || s == binarySection || s == semiSection }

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

// keywordHere returns the section that the current token would open, and the
// number of tokens in its title.
func (p *parser) keywordHere() (s section, length int) {
	if p.now.kind != name {
		return noSection, 0
	}
	if s = keywordPair(p.now, p.ahead); s != noSection {
		return s, 2
	}
	s = keyword(p.now.text)
	if s == semiSection && p.ahead.kind == sign && p.now.touches(p.ahead) && p.peek(2).isWord("continuous") {
		return s, 3
	}
	return s, 1
}

package netlib

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// The packed form writes digits of base 92: the printable ASCII characters in
// order, less the colon and the backslash. An integer is written in base 46,
// and its last digit comes from the upper half of the alphabet.
const (
	packedBase = 92
	packedHalf = 46
)

// packedDigit returns the value of a character, or packedBase if it is no digit.
func packedDigit(c byte) int {
	switch {
	case c < '!' || c > '~' || c == ':' || c == '\\':
		return packedBase
	case c > '\\':
		return int(c) - '!' - 2
	case c > ':':
		return int(c) - '!' - 1
	}
	return int(c) - '!'
}

// packedChecksum returns the digit that checks a line: a sum that is rotated
// right within 15 bits before each character is added.
func packedChecksum(line string) int {
	sum := 0
	for k := range len(line) {
		sum = sum>>1 + sum&1<<14 + packedDigit(line[k])
	}
	return sum % packedBase
}

// packedStream decodes the lines that follow the counts. They come in blocks of
// up to 71, each followed by a line of a blank and one checksum for each.
type packedStream struct {
	lines   *text.Lines
	rest    string // of the current line
	unread  int    // lines of the current block
	started bool
	table   []string // the frequent numbers
}

var errBadDigits = errors.New("a packed number is malformed")

// nextLine moves to the next line of data, whose checksum has been verified.
func (s *packedStream) nextLine() error {
	if s.unread == 0 {
		if s.started {
			nextFilled(s.lines) // past the checksums of the block before
		}
		s.started = true
		if err := s.verifyBlock(); err != nil {
			return err
		}
	}
	s.unread--
	nextFilled(s.lines)
	if s.rest = strings.TrimRight(s.lines.Text, " \t"); strings.HasPrefix(s.rest, ":") {
		return fmt.Errorf("the extension %s of the packed form is not supported", text.Quote(s.rest))
	}
	return s.lines.Err()
}

// verifyBlock looks ahead through the next block, so that damage is reported as
// such and not as whatever the damaged line would decode to.
func (s *packedStream) verifyBlock() error {
	const longestBlock = 71
	ahead, count := *s.lines, 0
	for ; ; count++ {
		if !nextFilled(&ahead) {
			return ahead.Locate(errors.New("the packed file ends early, so it may have been cut short"))
		}
		if ahead.Text[0] == ' ' || count > longestBlock {
			break
		}
	}
	sums := text.Trim(ahead.Text)
	if ahead.Text[0] != ' ' || len(sums) != count {
		return ahead.Errorf("the checksums do not match the %d lines before them: the packed file is damaged", count)
	}
	ahead = *s.lines
	for k := range count {
		nextFilled(&ahead)
		want := packedDigit(sums[k])
		if packedChecksum(ahead.Text) != want && packedChecksum(strings.TrimRight(ahead.Text, " \t")) != want {
			return ahead.Errorf("wrong checksum: the packed file is damaged")
		}
	}
	s.unread = count
	return nil
}

// restOfLine takes what is left of the current line.
func (s *packedStream) restOfLine() string {
	rest := s.rest
	s.rest = ""
	return rest
}

// leadingDigit takes the first digit of an item, from a new line if need be.
func (s *packedStream) leadingDigit() (int, error) {
	if s.rest == "" {
		if err := s.nextLine(); err != nil {
			return 0, err
		}
	}
	return s.digit()
}

func (s *packedStream) digit() (int, error) {
	if s.rest == "" || packedDigit(s.rest[0]) == packedBase {
		return 0, errBadDigits
	}
	d := packedDigit(s.rest[0])
	s.rest = s.rest[1:]
	return d, nil
}

// integer completes an integer from its leading digit. Those from the given
// one on stand for a small integer by themselves.
func (s *packedStream) integer(leading, alone int) (int64, error) {
	if leading >= alone {
		return int64(leading - alone), nil
	}
	for value := int64(leading); value < 1<<56; {
		d, err := s.digit()
		if err != nil {
			return 0, err
		}
		if value = value*packedHalf + int64(d%packedHalf); d >= packedHalf {
			return value, nil
		}
	}
	return 0, errBadDigits
}

// index reads the number of a row, a column or a kind of bound.
func (s *packedStream) index() (int, error) {
	leading, err := s.leadingDigit()
	if err != nil {
		return 0, err
	}
	return s.indexFrom(leading)
}

func (s *packedStream) indexFrom(leading int) (int, error) {
	if leading >= packedHalf {
		return 0, errBadDigits
	}
	k, err := s.integer(leading, packedHalf/2)
	return int(min(k, text.MaxBytes)), err
}

// number reads a number and returns it in decimal. A leading digit from the lower
// half starts an index of the table. The upper half has 23 codes for each sign:
// 11 that give the length of a mantissa, then 12 that start an integer.
func (s *packedStream) number() (string, error) {
	const codes, lengths, smallIntegers = 23, 11, 6
	leading, err := s.leadingDigit()
	if err != nil {
		return "", err
	}
	if leading < packedHalf {
		k, err := s.indexFrom(leading)
		if err != nil || k < 1 || k > len(s.table) {
			return "", errBadDigits
		}
		return s.table[k-1], nil
	}
	sign, code := "", leading%codes
	if leading >= packedHalf+codes {
		sign = "-"
	}
	if code >= lengths {
		value, err := s.integer(code-lengths, smallIntegers)
		return sign + strconv.FormatInt(value, 10), err
	}
	value, err := s.scaled(code + 1)
	return sign + value, err
}

// scaled reads a power of ten and a mantissa of the given length. To fit 32-bit
// machines the mantissa is cut once it reaches 10⁸; the second part holds the
// remaining decimal digits behind a leading 1.
func (s *packedStream) scaled(length int) (string, error) {
	const bias, cut = 50, 100_000_000
	exponent, err := s.digit()
	if err != nil {
		return "", err
	}
	first, part := "", int64(0)
	for range length {
		d, err := s.digit()
		if err != nil {
			return "", err
		}
		if part >= cut && first == "" {
			first, part = strconv.FormatInt(part, 10), 0
		}
		part = part*packedBase + int64(d)
	}
	mantissa := strconv.FormatInt(part, 10)
	if first != "" {
		if mantissa[0] != '1' {
			return "", errBadDigits
		}
		mantissa = first + mantissa[1:]
	}
	return mantissa + "e" + strconv.Itoa(exponent-bias), nil
}

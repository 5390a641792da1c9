package nl

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// pollEvery is the number of records between two looks at the context.
const pollEvery = 1 << 12

// scanner reads the records of a file, which are lines in the text form, and
// their fields. After an error every read returns zero, and err keeps the first.
type scanner struct {
	ctx     context.Context
	name    string
	data    string
	pos     int
	order   binary.ByteOrder // nil for text
	records int
	err     error
}

// fail notes an error at the present place and stops the reading.
func (s *scanner) fail(cause error) {
	switch {
	case s.err != nil:
	case s.order != nil:
		s.err = text.Errorf(s.name, 0, "at byte %d: %w", s.pos, cause)
	default:
		s.err = text.Errorf(s.name, s.line(), "%w", cause)
	}
	s.pos = len(s.data)
}

// line counts the lines up to the present place. A binary file has none, and gives 0.
func (s *scanner) line() int {
	if s.order != nil {
		return 0
	}
	return 1 + strings.Count(s.data[:min(s.pos, max(0, len(s.data)-1))], "\n")
}

func (s *scanner) failf(format string, args ...any) { s.fail(fmt.Errorf(format, args...)) }

func (s *scanner) cutShort() { s.failf("the file ends too early: it seems to be truncated") }

// next moves to the next record, and reports whether there is one. In text,
// nothing but a comment may be left of the present one.
func (s *scanner) next() bool {
	if s.records++; s.records%pollEvery == 0 && s.ctx.Err() != nil {
		s.fail(s.ctx.Err())
	}
	if s.order != nil {
		return s.pos < len(s.data)
	}
	if p := s.pos; p+1 < len(s.data) && s.data[p] == '\n' && s.data[p+1] > '#' {
		s.pos++ // the usual case
		return true
	}
	if s.pos > 0 && s.hasField() {
		s.failf("unexpected %s at the end of the line", text.Quote(s.word()))
	}
	for !s.hasField() {
		length := strings.IndexByte(s.data[s.pos:], '\n')
		if length < 0 {
			s.pos = len(s.data)
			return false
		}
		s.pos += length + 1
	}
	return true
}

// record moves to a record that must be there, and reports whether all is well.
func (s *scanner) record() bool {
	if !s.next() {
		s.cutShort()
	}
	return s.err == nil
}

// hasField skips blanks and reports whether the line has another field.
func (s *scanner) hasField() bool {
	for ; s.pos < len(s.data); s.pos++ {
		if c := s.data[s.pos]; c > ' ' || c == '\n' {
			return c != '\n' && c != '#'
		}
	}
	return false
}

// word returns the next field of the line.
func (s *scanner) word() string {
	if !s.hasField() {
		if s.pos == len(s.data) {
			s.cutShort()
		}
		s.failf("the line has too few fields")
		return ""
	}
	rest, k := s.data[s.pos:], 0
	for k < len(rest) && rest[k] > ' ' && rest[k] != '#' {
		k++
	}
	s.pos += k
	return rest[:k]
}

// take returns the next n bytes, or "" if there are fewer.
func (s *scanner) take(n int) string {
	if n > len(s.data)-s.pos {
		s.cutShort()
		return ""
	}
	s.pos += n
	return s.data[s.pos-n : s.pos]
}

// letter returns the byte that opens a record.
func (s *scanner) letter() byte {
	if s.pos == len(s.data) {
		s.cutShort()
		return 0
	}
	s.pos++
	return s.data[s.pos-1]
}

// bits returns an unsigned number of the binary form.
func (s *scanner) bits(size int) (v uint64) {
	b := s.take(size)
	for k := range len(b) {
		if s.order == binary.LittleEndian {
			k = len(b) - 1 - k
		}
		v = v<<8 | uint64(b[k])
	}
	return v
}

// digits reads the usual field of the text form in one pass: at most nine
// digits, after at most one blank. It leaves any other field unread.
func (s *scanner) digits() (v int, ok bool) {
	data, p := s.data, s.pos
	if p < len(data) && data[p] == ' ' {
		p++
	}
	begin := p
	for ; p < len(data) && data[p]-'0' <= 9; p++ {
		v = 10*v + int(data[p]-'0')
	}
	if p == begin || p-begin > 9 || p < len(data) && data[p] > ' ' {
		return 0, false
	}
	s.pos = p
	return v, true
}

func (s *scanner) integer() int {
	if s.order != nil {
		return int(int32(s.bits(4)))
	}
	if v, ok := s.digits(); ok {
		return v
	}
	word := s.word()
	v, err := strconv.ParseInt(word, 10, 32)
	switch {
	case err == nil:
		return int(v)
	case errors.Is(err, strconv.ErrRange):
		s.failf("%s is too large", text.Quote(word))
	default:
		s.failf("%s is not a whole number", text.Quote(word))
	}
	return 0
}

// count returns a number of items, which is not to be trusted with memory.
func (s *scanner) count() int {
	n := s.integer()
	if n < 0 {
		s.failf("the count %d is negative", n)
		return 0
	}
	return n
}

// index returns a number below limit, and whether all is well.
func (s *scanner) index(limit int, what string) (int, bool) {
	k := s.integer()
	if k < 0 || k >= limit {
		s.failf("there is no %s %d: the header gives %d, counted from 0", what, k, limit)
	}
	return k, s.err == nil
}

// number returns a number that may be infinite, but not NaN.
func (s *scanner) number() float64 {
	if s.order != nil {
		v := math.Float64frombits(s.bits(8))
		if math.IsNaN(v) {
			s.fail(text.NumberError("NaN"))
		}
		return v
	}
	if v, ok := s.digits(); ok {
		return float64(v)
	}
	word := s.word()
	v, ok := text.ParseFloat(word)
	if !ok {
		s.fail(text.NumberError(word))
	}
	return v
}

func (s *scanner) finite() float64 {
	v := s.number()
	if math.IsInf(v, 0) {
		s.fail(text.InfiniteError(text.FormatFloat(v)))
	}
	return v
}

func (s *scanner) identifier() string {
	if s.order != nil {
		return s.take(s.count())
	}
	return s.word()
}

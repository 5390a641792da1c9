package text

import (
	"context"
	"fmt"
	"math/bits"
	"strings"
)

// Lines walks through a Source a line at a time.
type Lines struct {
	Text   string // the current line, without its end
	Number int    // of the current line, from 1

	ctx         context.Context
	source      *Source
	begin, next int // offsets of the current and the next line
	nextPoll    int
	err         error
}

// Lines returns a walk that stands before the first line.
func (s *Source) Lines(ctx context.Context) *Lines {
	return &Lines{ctx: ctx, source: s}
}

// Next moves to the next line. It returns false at the end of the text, or when
// the context has ended, which Err then reports.
func (l *Lines) Next() bool {
	rest := l.source.Text[l.next:]
	if rest == "" {
		return false
	}
	if l.next >= l.nextPoll {
		if err := l.ctx.Err(); err != nil {
			l.err = FileError(l.source.Name, err)
			return false
		}
		l.nextPoll = l.next + pollBytes/16
	}
	l.begin = l.next
	if end := strings.IndexByte(rest, '\n'); end >= 0 {
		rest = rest[:end]
		l.next++
	}
	l.next += len(rest)
	l.Text = rest
	l.Number++
	return true
}

// Err returns the error that stopped Next, if there was one.
func (l *Lines) Err() error { return l.err }

// Rest returns the text that follows the current line.
func (l *Lines) Rest() string { return l.source.Text[l.next:] }

// Offset returns where in the text the next line begins.
func (l *Lines) Offset() int { return l.next }

// Skip passes over so many lines, up to the one that begins at offset.
func (l *Lines) Skip(offset, lines int) { l.next, l.Number = offset, l.Number+lines }

// Fork returns another walk, which stands before the line at offset and numbers it 1. It ends soon after cancel.
func (l *Lines) Fork(offset int) (fork *Lines, cancel context.CancelFunc) {
	ctx, cancel := context.WithCancel(l.ctx)
	return &Lines{ctx: ctx, source: l.source, next: offset}, cancel
}

// Errorf returns an Error at the current line.
func (l *Lines) Errorf(format string, args ...any) error {
	return l.Locate(fmt.Errorf(format, args...))
}

// Locate returns a cause as an Error at the current line, unless it is an Error
// already. If the context has ended, that is the true cause.
func (l *Lines) Locate(cause error) error {
	if l.err != nil {
		return l.err
	}
	if _, ok := cause.(*Error); ok {
		return cause
	}
	return &Error{File: l.source.Name, Line: l.Number, Err: cause}
}

// Fields splits the current line at blanks and control characters. It fills
// into, and leaves out any fields beyond its length.
func (l *Lines) Fields(into []string) []string {
	line, padded := l.Text, l.source.Text[l.begin:]
	if len(line) >= 64 || len(padded) < 64 {
		return Fields(line, into)
	}
	// One bit for each byte that belongs to a field, found eight bytes at a time.
	// This spares a mispredicted branch at both ends of every field.
	var solid uint64
	for k := 0; k < len(line); k += 8 {
		const low, high, pastBlank, gather = 0x7f7f7f7f7f7f7f7f, 0x8080808080808080, 0x5f5f5f5f5f5f5f5f, 0x0002040810204081
		word := load64(padded[k:])
		solid |= ((word&low + pastBlank) | word) & high * gather >> 56 << (k & 63)
	}
	solid &= 1<<len(line) - 1
	edges, n := solid^solid<<1, 0
	for ; edges != 0 && n < len(into); n++ {
		begin := bits.TrailingZeros64(edges)
		edges &= edges - 1
		into[n] = line[begin:bits.TrailingZeros64(edges)]
		edges &= edges - 1
	}
	return into[:n]
}

// Fields splits line as [Lines.Fields] does.
func Fields(line string, into []string) []string {
	for n := range into {
		if into[n], line = CutField(line); into[n] == "" {
			return into[:n]
		}
	}
	return into
}

// CutField returns the first field of line, or "" if it has none, and what follows it.
func CutField(line string) (field, rest string) {
	begin := 0
	for begin < len(line) && line[begin] <= ' ' {
		begin++
	}
	end := begin
	for end < len(line) && line[end] > ' ' {
		end++
	}
	return line[begin:end], line[end:]
}

// Trim returns s without the blanks and control characters at its ends.
func Trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return r <= ' ' })
}

// load64 returns the first eight bytes of s, the first in the lowest place.
func load64(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func load32(s string) uint64 {
	_ = s[3]
	return uint64(uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 | uint32(s[3])<<24)
}

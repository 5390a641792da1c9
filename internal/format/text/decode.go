package text

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns data as plain text: without a byte-order mark, with UTF-16 and
// UTF-32 turned into UTF-8, and with every line end as "\n". Other bytes stay as
// they are, valid UTF-8 or not. The result may share data, which is not changed.
func Decode(data []byte) ([]byte, error) {
	if bytes.IndexByte(data, '\r') >= 0 {
		data = slices.Clone(data)
	}
	return decode(context.Background(), data)
}

// decode is Decode, but may overwrite data.
func decode(ctx context.Context, data []byte) ([]byte, error) {
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return nil, errors.New("the UTF-16 or UTF-32 text ends in the middle of a character")
		}
		var err error
		data, err = readLimited(ctx, wide.NewDecoder().Reader(bytes.NewReader(data)), len(data)/unit, MaxBytes)
		if err != nil {
			return nil, err
		}
	}
	const (
		mark      = "\ufeff"
		endOfFile = "\x1a" // as DOS wrote it
		sniffed   = 4096   // bytes in which a NUL gives away a binary file
	)
	data = bytes.TrimSuffix(bytes.TrimLeft(data, mark), []byte(endOfFile))
	if bytes.IndexByte(data[:min(len(data), sniffed)], 0) >= 0 {
		return nil, errors.New("this is not a text file: it holds NUL bytes")
	}
	return unifyLineEnds(ctx, data)
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, and UTF-16 without one
// by the zero halves of its first characters. It also returns the size of a unit.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	if len(data) < 2 {
		return nil, 0
	}
	var head [4]byte
	whole := copy(head[:], data) == len(head)
	switch {
	case whole && head == [4]byte{0xff, 0xfe, 0, 0}:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case whole && head == [4]byte{0, 0, 0xfe, 0xff}:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case head[0] == 0xff && head[1] == 0xfe, whole && head[0] != 0 && head[2] != 0 && head[1]|head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case head[0] == 0xfe && head[1] == 0xff, whole && head[1] != 0 && head[3] != 0 && head[0]|head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 0
}

// unifyLineEnds turns "\r\n" and a lone "\r" into "\n", in place.
func unifyLineEnds(ctx context.Context, data []byte) ([]byte, error) {
	kept := 0
	for next := 0; next < len(data); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for end := min(next+pollBytes, len(data)); next < end; {
			run := data[next:end]
			length := bytes.IndexByte(run, '\r')
			if length >= 0 {
				run = run[:length]
			}
			if kept < next {
				copy(data[kept:], run)
			}
			kept, next = kept+len(run), next+len(run)
			if length < 0 {
				break
			}
			if next++; next == len(data) || data[next] != '\n' {
				data[kept] = '\n'
				kept++
			}
		}
	}
	return data[:kept], nil
}

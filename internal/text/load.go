package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unsafe"
)

// Source is the whole text of a file, decompressed and decoded.
type Source struct {
	*strings.Reader
	Name, Text string
}

// Load reads r to its end, and undoes its compression and encoding. If r is a
// Source already, Load returns it, so one reader can hand a file on to another.
func Load(ctx context.Context, r io.Reader, name string) (*Source, error) {
	if source, ok := r.(*Source); ok {
		return source, nil
	}
	data, err := ReadAll(ctx, r, name)
	if err != nil {
		return nil, err
	}
	return NewSource(ctx, data, name)
}

// NewSource decodes data, which it takes over.
func NewSource(ctx context.Context, data []byte, name string) (*Source, error) {
	data, err := decode(ctx, data)
	if err != nil {
		return nil, FileError(name, err)
	}
	text := unsafe.String(unsafe.SliceData(data), len(data))
	return &Source{Reader: strings.NewReader(text), Name: name, Text: text}, nil
}

// Bytes returns the text without a copy, so the caller must not change it.
func (s *Source) Bytes() []byte { return unsafe.Slice(unsafe.StringData(s.Text), len(s.Text)) }

// ReadAll reads r to its end and undoes gzip or bzip2 compression.
func ReadAll(ctx context.Context, r io.Reader, name string) ([]byte, error) {
	data, err := decompress(ctx, r, MaxBytes)
	if err != nil {
		return nil, FileError(name, err)
	}
	return data, nil
}

// FileError returns an Error for the file as a whole.
func FileError(name string, cause error) error {
	if path, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = path.Err // without a second copy of the name
	}
	return &Error{File: name, Err: cause}
}

func decompress(ctx context.Context, r io.Reader, limit int) ([]byte, error) {
	size := fileSize(r)
	buffered := bufio.NewReader(polled{ctx, r})
	head, err := buffered.Peek(10)
	if err != nil && err != io.EOF {
		return nil, err
	}
	switch kind := container(string(head)); kind {
	case "":
		if size > int64(limit) {
			return nil, LimitError(limit, "bytes")
		}
		return readLimited(ctx, buffered, int(size), limit)
	case "gzip":
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, damaged(kind, err)
		}
		data, err := readLimited(ctx, unzipped, 0, limit)
		return data, damaged(kind, err)
	case "bzip2":
		data, err := readLimited(ctx, bzip2.NewReader(buffered), 0, limit)
		return data, damaged(kind, err)
	default:
		return nil, fmt.Errorf("this is a %s file; unpack it first (only gzip and bzip2 are read as they are)", kind)
	}
}

// container names the compressed format that starts with head, if any does.
func container(head string) string {
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		return "gzip"
	case strings.HasPrefix(head, "BZh") && strings.HasSuffix(head, "1AY&SY"):
		return "bzip2"
	case strings.HasPrefix(head, "\xfd7zXZ"):
		return "xz"
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd"):
		return "zstd"
	case strings.HasPrefix(head, "PK\x03\x04"):
		return "zip"
	case strings.HasPrefix(head, "7z\xbc\xaf"):
		return "7z"
	case strings.HasPrefix(head, "\x1f\x9d"):
		return "compress (.Z)"
	}
	return ""
}

// damaged explains a decompressor's bare "unexpected EOF".
func damaged(kind string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the %s data is cut short: %w", kind, err)
	}
	return err
}

// fileSize returns the size of r if it is a regular file, and otherwise 0.
func fileSize(r io.Reader) int64 {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

// pollBytes is the most that is read or copied between two looks at the context.
const pollBytes = 1 << 20

// polled is a reader that fails once its context has ended.
type polled struct {
	ctx context.Context
	r   io.Reader
}

func (p polled) Read(into []byte) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	return p.r.Read(into[:min(len(into), pollBytes)])
}

// readLimited reads r, which is expected to hold size bytes, to its end. Data
// beyond that goes into further blocks, so that an endless stream costs no more
// than limit bytes before it is refused.
func readLimited(ctx context.Context, r io.Reader, size, limit int) ([]byte, error) {
	var blocks [][]byte
	block, total := make([]byte, 0, size+bytes.MinRead), 0
	for {
		n, err := polled{ctx, r}.Read(block[len(block):cap(block)])
		block, total = block[:len(block)+n], total+n
		switch {
		case total > limit:
			return nil, LimitError(limit, "bytes")
		case err == io.EOF && blocks == nil:
			return block, nil
		case err == io.EOF:
			return join(ctx, append(blocks, block), total)
		case err != nil:
			return nil, err
		case len(block) == cap(block):
			blocks = append(blocks, block)
			block = make([]byte, 0, min(4*total, pollBytes))
		}
	}
}

func join(ctx context.Context, blocks [][]byte, total int) ([]byte, error) {
	data := make([]byte, 0, total)
	for _, block := range blocks {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		data = append(data, block...)
	}
	return data, nil
}

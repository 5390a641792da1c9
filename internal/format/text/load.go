package text

import (
	"bufio"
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

// CheckNotEmpty refuses a file that holds nothing but blanks.
func (s *Source) CheckNotEmpty() error {
	if first, _ := CutField(s.Text); first == "" {
		return Errorf(s.Name, 1, "the file is empty")
	}
	return nil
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
	packed := &counted{r: polled{ctx, r}}
	buffered := bufio.NewReader(packed)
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
		data, err := readLimited(ctx, &expanded{counted{r: unzipped}, packed}, 0, limit)
		return data, damaged(kind, err)
	case "bzip2":
		data, err := readLimited(ctx, &expanded{counted{r: bzip2.NewReader(buffered)}, packed}, 0, limit)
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

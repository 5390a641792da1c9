package text

import (
	"bytes"
	"context"
	"fmt"
	"io"
)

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

// counted is a reader that counts its bytes.
type counted struct {
	r     io.Reader
	bytes int64
}

func (c *counted) Read(into []byte) (int, error) {
	n, err := c.r.Read(into)
	c.bytes += int64(n)
	return n, err
}

// expanded reads from a decompressor, and fails once that has given far more than
// any model could for the bytes it took in. So a bomb goes off in little memory.
type expanded struct {
	counted
	packed *counted
}

func (e *expanded) Read(into []byte) (int, error) {
	if e.bytes > freeExpansion+maxExpansion*e.packed.bytes {
		return 0, fmt.Errorf("the file exceeds the limit of expanding to %d times its size; if it is a model, unpack it first", maxExpansion)
	}
	return e.counted.Read(into)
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

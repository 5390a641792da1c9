package solfile

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"sync"
	"unicode/utf8"
)

// flushSize keeps the buffer in the cache while making system calls rare.
const flushSize = 64 << 10

// jsonWriter streams JSON by appending. On a large model, encoding/json would
// take as long as the solve; it also has no way to write NaN as null.
type jsonWriter struct {
	w   io.Writer
	buf []byte
	err error

	spare []byte // for a second thread

	empty bool // the innermost object has no key yet
}

func (j *jsonWriter) flush() error {
	if j.err == nil {
		_, j.err = j.w.Write(j.buf)
	}
	j.buf = j.buf[:0]
	return j.err
}

func (j *jsonWriter) raw(s string) { j.buf = append(j.buf, s...) }

func (j *jsonWriter) begin() { j.raw("{"); j.empty = true }
func (j *jsonWriter) end()   { j.raw("}"); j.empty = false }

// key starts a member, whose name must need no escape.
func (j *jsonWriter) key(name string) *jsonWriter {
	if !j.empty {
		j.raw(",")
	}
	j.empty = false
	j.raw(`"`)
	j.raw(name)
	j.raw(`":`)
	return j
}

func (j *jsonWriter) null()          { j.raw("null") }
func (j *jsonWriter) boolean(v bool) { j.buf = strconv.AppendBool(j.buf, v) }
func (j *jsonWriter) integer(v int)  { j.buf = strconv.AppendInt(j.buf, int64(v), 10) }

func (j *jsonWriter) number(v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		j.null()
		return
	}
	j.buf = appendFinite(j.buf, v)
}

func (j *jsonWriter) text(s string) {
	b := append(j.buf, '"')
	plain := 0
	for plain < len(s) && s[plain] >= ' ' && s[plain] <= '~' && s[plain] != '"' && s[plain] != '\\' {
		plain++
	}
	b, s = append(b, s[:plain]...), s[plain:]
	for len(s) > 0 {
		r, size := decode(s)
		s = s[size:]
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case isControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	j.buf = append(b, '"')
}

// array writes n elements, each by a call of element.
func (j *jsonWriter) array(n int, element func(k int)) {
	j.raw("[")
	for k := range n {
		if k > 0 {
			j.raw(",")
		}
		element(k)
		if len(j.buf) >= flushSize {
			j.flush()
		}
	}
	j.raw("]")
}

// vector writes values, or null if it has none where n were due.
func (j *jsonWriter) vector(values []float64, n int) {
	if len(values) < n {
		j.null()
		return
	}
	j.raw("[")
	for len(values) > 0 {
		block := values[:min(len(values), blockLength)]
		values = values[len(block):]
		if len(block) >= leastShared && runtime.GOMAXPROCS(0) > 1 {
			j.numbersInHalves(block)
		} else {
			j.numbers(block)
		}
		if len(values) > 0 {
			j.raw(",")
		}
		if len(j.buf) >= flushSize {
			j.flush()
		}
	}
	j.raw("]")
}

// Numbers are formatted in blocks of at most blockLength. From leastShared on, a second thread pays. Empirical.
const blockLength, leastShared = 1 << 15, 1 << 12

func (j *jsonWriter) numbers(values []float64) {
	for k, v := range values {
		if k > 0 {
			j.raw(",")
		}
		j.number(v)
	}
}

// numbersInHalves is numbers on two cores.
func (j *jsonWriter) numbersInHalves(values []float64) {
	half, second := len(values)/2, &jsonWriter{buf: j.spare[:0]}
	var formatting sync.WaitGroup
	formatting.Go(func() { second.numbers(values[half:]) })
	j.numbers(values[:half])
	j.raw(",")
	j.flush()
	formatting.Wait()
	j.buf, j.spare = second.buf, j.buf
}

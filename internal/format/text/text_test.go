package text

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
)

var numberSyntax = regexp.MustCompile(`^[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?|[iI][nN][fF]([iI][nN][iI][tT][yY])?)$`)

func checkParseFloat(t *testing.T, s string) {
	got, ok := ParseFloat(s)
	if ok != numberSyntax.MatchString(s) {
		t.Fatalf("ParseFloat(%q): ok = %v", s, ok)
	}
	if want, _ := strconv.ParseFloat(WithExponentE(s), 64); ok && math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("ParseFloat(%q) = %v, want %v", s, got, want)
	}
}

func FuzzParseFloat(f *testing.F) {
	for _, s := range strings.Fields(`1. +.5 -0 1E+00 2.5D-01 1d1 -Infinity iNf NaN 1,250 1_000 0x10 . - 1e 1e+ e5 1.2.3 --1
		1e999 1e-999 9007199254740993 18446744073709551617 1e22 1e23 0.000000000000000000001 1e99999999999999999999`) {
		f.Add(s)
	}
	f.Fuzz(checkParseFloat)
}

func TestNumbersAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		v := rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
		checkParseFloat(t, strconv.FormatFloat(v, "efg"[rng.IntN(3)], rng.IntN(20), 64))
		if back, _ := ParseFloat(FormatFloat(v)); back != v {
			t.Fatalf("%v reads back as %v", v, back)
		}
	}
}

func encodeUTF16(s string, order binary.AppendByteOrder) (data []byte) {
	for _, unit := range utf16.Encode([]rune(s)) {
		data = order.AppendUint16(data, unit)
	}
	return data
}

func TestDecode(t *testing.T) {
	const want = "ab é𝑥\n\nc\n"
	windows := strings.ReplaceAll(want, "\n", "\r\n")
	var wide []byte
	for _, r := range "\ufeff" + want {
		wide = binary.LittleEndian.AppendUint32(wide, uint32(r))
	}
	for name, data := range map[string][]byte{
		"plain":          []byte(want),
		"mark":           []byte("\ufeff" + want),
		"DOS":            []byte(windows + "\x1a"),
		"classic Mac":    []byte(strings.ReplaceAll(want, "\n", "\r")),
		"UTF-16LE":       encodeUTF16("\ufeff"+windows, binary.LittleEndian),
		"UTF-16BE":       encodeUTF16("\ufeff"+want, binary.BigEndian),
		"UTF-16 no mark": encodeUTF16(want, binary.LittleEndian),
		"UTF-32":         wide,
	} {
		before := slices.Clone(data)
		if got, err := Decode(data); err != nil || string(got) != want || !bytes.Equal(data, before) {
			t.Errorf("%s: got %q, %v; input now %q", name, got, err, data)
		}
	}
	if got, _ := Decode([]byte("\xe9\xe8")); string(got) != "\xe9\xe8" {
		t.Errorf("Latin-1 became %q", got)
	}
	for _, bad := range []string{"\xff\xfea\x00b", "\x7fELF\x00\x00"} {
		if _, err := Decode([]byte(bad)); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestLineEnds(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 1000 {
		data := make([]byte, rng.IntN(10))
		for k := range data {
			data[k] = "ab\r\n"[rng.IntN(4)]
		}
		want := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
		if got, _ := Decode(data); string(got) != want {
			t.Fatalf("%q became %q", data, got)
		}
	}
}

func TestLineEndAcrossBlocks(t *testing.T) {
	head := strings.Repeat("a", pollBytes-1)
	if got, _ := Decode([]byte(head + "\r\nb")); string(got) != head+"\nb" {
		t.Errorf("the text ends in %q", got[len(head):])
	}
}

func zip(data []byte) []byte {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	w.Write(data)
	w.Close()
	return zipped.Bytes()
}

const bzip2Hello = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xc1\xc0\x80\xe2\x00\x00\x01\x41\x00\x00\x10\x02\x44\xa0\x00\x30\xcd\x00\xc3\x46\x29\x97\x17\x72\x45\x38\x50\x90\xc1\xc0\x80\xe2"

func TestCompression(t *testing.T) {
	long := bytes.Repeat([]byte("0123456789\n"), 200000)
	zipped := zip(long)
	if got, err := ReadAll(t.Context(), bytes.NewReader(zipped), "f"); err != nil || !bytes.Equal(got, long) {
		t.Errorf("gzip: %d bytes, %v", len(got), err)
	}
	if got, err := ReadAll(t.Context(), strings.NewReader(bzip2Hello), "f"); err != nil || string(got) != "hello\n" {
		t.Errorf("bzip2: %q, %v", got, err)
	}
	flipped := slices.Clone(zipped)
	flipped[len(flipped)-6] ^= 1
	for want, data := range map[string]string{
		"f: the gzip data is cut short":  string(zipped[:len(zipped)/2]),
		"f: the bzip2 data is cut short": bzip2Hello[:20],
		"f: gzip: invalid checksum":      string(flipped),
		"f: this is a zip file":          "PK\x03\x04....",
	} {
		if _, err := ReadAll(t.Context(), strings.NewReader(data), "f"); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// endless gives blanks for ever, and calls back with the number given so far.
type endless struct {
	given    int
	progress func(given int)
}

func (e *endless) Read(into []byte) (int, error) {
	copy(into, bytes.Repeat([]byte{' '}, len(into)))
	e.given += len(into)
	e.progress(e.given)
	return len(into), nil
}

func TestSizeLimit(t *testing.T) {
	const limit = 1 << 20
	for _, r := range []io.Reader{&endless{progress: func(int) {}}, bytes.NewReader(zip(make([]byte, limit+1)))} {
		if _, err := decompress(t.Context(), r, limit); err == nil || !strings.Contains(err.Error(), "limit of 1048576 bytes") {
			t.Errorf("%T: %v", r, err)
		}
	}
	if data, err := decompress(t.Context(), bytes.NewReader(zip(make([]byte, limit))), limit); len(data) != limit {
		t.Errorf("at the limit: %v", err)
	}
}

func TestExpansionLimit(t *testing.T) {
	bomb := bytes.Repeat(zip(make([]byte, 1<<20)), 4096)
	if _, err := ReadAll(t.Context(), bytes.NewReader(bomb), "f"); err == nil || !strings.Contains(err.Error(), "limit of expanding") {
		t.Error(err)
	}
}

func TestCancelWhileLoading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := &endless{progress: func(given int) {
		if given > pollBytes {
			cancel()
		}
	}}
	if _, err := Load(ctx, r, "f"); !errors.Is(err, context.Canceled) || r.given > 2*pollBytes {
		t.Errorf("%v after %d bytes", err, r.given)
	}
}

func FuzzLines(f *testing.F) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		data := make([]byte, 300)
		for k := range data {
			data[k] = "    \t\x1f!!abcdefghijklmnopqrstuvwxyz\x7f\x80\xa0\xff\r\n"[rng.IntN(40)]
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		source, err := Load(t.Context(), bytes.NewReader(data), "f")
		if err != nil {
			return
		}
		if strings.Contains(source.Text, "\r") {
			t.Fatal("a carriage return is left")
		}
		for lines := source.Lines(t.Context()); lines.Next(); {
			want := strings.FieldsFunc(lines.Text, func(r rune) bool { return r <= ' ' })
			if got := lines.Fields(make([]string, 5)); !slices.Equal(got, want[:min(len(want), 5)]) {
				t.Fatalf("fields of %q: %q", lines.Text, got)
			}
		}
	})
}

func TestNamesAgreeWithMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	names, want := NewNames(0), map[string]int{}
	for range 50000 {
		name := make([]byte, rng.IntN(13))
		for k := range name {
			name[k] = "a\x00b"[rng.IntN(3)]
		}
		k, known := want[string(name)]
		if found := names.Find(string(name)); known && found != k || !known && found != -1 {
			t.Fatalf("Find(%q) = %d", name, found)
		}
		if !known {
			k = len(want)
			want[string(name)] = k
		}
		if got, added := names.Add(string(name)); got != k || added == known || names.Name(k) != string(name) {
			t.Fatalf("Add(%q) = %d, %v; want %d", name, got, added, k)
		}
	}
}

func TestDistinctNames(t *testing.T) {
	mend := func(name string) string { return strings.ReplaceAll(name, " ", "_") }
	got := DistinctColumnNames([]string{"a b", "a_b", "", "x3", "a_b", "a_b_2"}, 6, mend)
	if want := []string{"a_b_3", "a_b", "x3_2", "x3", "a_b_4", "a_b_2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMatcher(t *testing.T) {
	m := NewMatcher([]string{"a", "b", "a", "c d"}, []string{"b", "b", "a", "cd"})
	for _, step := range []struct {
		name  string
		index int
		fails bool
	}{{"a", 0, false}, {"a", 2, false}, {"a", -1, true}, {"b", 1, false}, {"cd", 3, false}, {"c d", -1, true}, {"e", -1, false}} {
		if k, err := m.Take(step.name); k != step.index || (err != nil) != step.fails {
			t.Errorf("Take(%q) = %d, %v", step.name, k, err)
		}
	}
}

func TestWarningsAreCounted(t *testing.T) {
	var w Warnings
	for line := 1; line <= 3; line++ {
		w.Add(line, "odd %d", line)
	}
	w.Add(0, "other")
	var got []string
	w.Report("f", func(message string) { got = append(got, message) })
	if want := []string{"f:1: odd 1 (and 2 more like it)", "f: other"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

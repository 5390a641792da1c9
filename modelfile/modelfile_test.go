package modelfile_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rgsolve/rgsolve/modelfile"
)

// stemNL is the model of mpsStem and lpStem, without names.
const stemNL = "g3 1 1 0| 2 1 1 0 0| 0 0| 0 0| 0 0 0| 0 0 0 1| 0 0 0 0 0| 2 1| 0 0| 0 0 0 0 0|" +
	"C0|n0|O0 0|n0|r|2 0|b|2 0|2 0|k1|1|J0 2|0 2|1 3|G0 1|0 1|"

func TestEveryFormatInEveryWrapping(t *testing.T) {
	wrappings := map[string]func(string) string{
		"mark": func(s string) string { return "\ufeff" + s },
		"CRLF": func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"UTF-16": func(s string) string {
			var data []byte
			for _, unit := range utf16.Encode([]rune("\ufeff" + s)) {
				data = append(data, byte(unit), byte(unit>>8))
			}
			return string(data)
		},
		"gzip": func(s string) string {
			var zipped strings.Builder
			w := gzip.NewWriter(&zipped)
			w.Write([]byte(s))
			w.Close()
			return zipped.String()
		},
	}
	want := mustRead(t, strings.ReplaceAll(mpsStem+"ENDATA", "|", "\n"))
	for _, file := range []string{mpsStem + "ENDATA", lpStem + "end", stemNL} {
		for name, wrap := range wrappings {
			if !sameNumbers(mustRead(t, wrap(strings.ReplaceAll(file, "|", "\n"))), want) {
				t.Errorf("%s changes %s", name, file)
			}
		}
	}
}

func TestNamesBesideNL(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "m")
	for _, step := range []struct{ extension, content, want, warning string }{
		{".nl", stemNL, "[] []", ""},
		{".row", "a\r|cost\r|", `[] ["a"]`, ""},
		{".col", "\ufeffx[1]|y 2", `["x[1]" "y 2"] ["a"]`, ""},
		{".col", "x|y|z|", `[] ["a"]`, "m.col:3: the file has 3 names where the model needs 2"},
	} {
		if err := os.WriteFile(stub+step.extension, []byte(strings.ReplaceAll(step.content, "|", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		warning := ""
		p, err := modelfile.ReadFile(t.Context(), stub+".nl", &modelfile.Options{Warn: func(s string) { warning = s }})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%q %q", p.ColumnNames, p.RowNames); got != step.want || !strings.Contains(warning, step.warning) {
			t.Errorf("got %s with warning %q, want %s", got, warning, step.want)
		}
	}
}

func TestUnreadablePath(t *testing.T) {
	folder := t.TempDir()
	missing := filepath.Join(folder, "none.mps")
	_, err := modelfile.ReadFile(t.Context(), missing, nil)
	if checkError(t, err, missing+": "); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("%v does not wrap its cause", err)
	}
	_, err = modelfile.ReadFile(t.Context(), folder, nil)
	checkError(t, err, folder+": ")
}

// expiring is a context that ends after it has been looked at so many times.
type expiring struct {
	context.Context
	looks int
}

func (c *expiring) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

// transport returns a model of n² columns in the given format.
func transport(n int, write modelWriter) []byte {
	var rows, columns, bounds strings.Builder
	for i := range n {
		fmt.Fprintf(&rows, " L S%d\n G D%d\n", i, i)
		for j := range n {
			fmt.Fprintf(&columns, " X%d COST %d.25 S%d 1\n X%[1]d D%[4]d 1\n", i*n+j, (i*31+j*17)%997, i, j)
			fmt.Fprintf(&bounds, " UP B X%d %d\n", i*n+j, 1+j)
		}
	}
	file := "ROWS\n N COST\n" + rows.String() + "COLUMNS\n" + columns.String() + "BOUNDS\n" + bounds.String() + "ENDATA\n"
	p, _ := modelfile.Read(context.Background(), strings.NewReader(file), "f", nil)
	var out bytes.Buffer
	write(&out, p)
	return out.Bytes()
}

func TestCancelAtEveryLook(t *testing.T) {
	for _, write := range modelWriters {
		file := transport(60, write)
		for looks := 0; ; looks++ {
			ctx := &expiring{t.Context(), looks}
			_, err := modelfile.Read(ctx, bytes.NewReader(file), "f", nil)
			if err == nil && ctx.looks >= 0 {
				break
			}
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("after %d looks: %v", looks, err)
			}
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for k, format := range []string{"MPS", "LP"} {
		file := transport(400, modelWriters[k])
		b.Run(format, func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := modelfile.Read(b.Context(), bytes.NewReader(file), "f", nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

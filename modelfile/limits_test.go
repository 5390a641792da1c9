package modelfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/modelfile"
)

const (
	linearMPS = "NAME|ROWS| N cost| L a| L b|COLUMNS| x cost 1 a 1| y a 1 b 1| z a 1 b 1|"
	linearLP  = "Minimize| x|Subject To| a: x + y + z <= 1| b: y + z <= 1|End|"

	// The size of those two, with a linear term in a C segment before or after the J segments.
	headNL    = "g3 1 1 0| 3 2 0 0 0| 0 0| 0 0| 0 0 0| 0 0 0 1| 0 0 0 0 0| 4 0| 0 0| 0 0 0 0 0|r|3|3|b|3|3|3|"
	termsNL   = "C0|v0|C1|n0|"
	entriesNL = "J0 2|1 1|2 1|J1 2|1 1|2 1|"
)

func lower(t *testing.T, limit *int, to int) {
	old := *limit
	t.Cleanup(func() { *limit = old })
	*limit = to
}

// TestLimits reads each file with a limit that it just meets, and with one that it just exceeds.
func TestLimits(t *testing.T) {
	for _, c := range []struct {
		name, file string
		limit      *int
		count      int
		what       string
	}{
		{"MPS rows", linearMPS + "ENDATA", &text.MaxRows, 2, "rows"},
		{"MPS rows, objective last", "NAME|ROWS| L a| L b| N cost|ENDATA", &text.MaxRows, 2, "rows"},
		{"MPS free rows", "NAME|ROWS| N cost| N a| N b|ENDATA", &text.MaxRows, 2, "rows"},
		{"MPS columns", linearMPS + "ENDATA", &text.MaxColumns, 3, "columns"},
		{"MPS column in BOUNDS", linearMPS + "BOUNDS| UP B w 1|ENDATA", &text.MaxColumns, 4, "columns"},
		{"MPS entries", linearMPS + "ENDATA", &text.MaxNonzeros, 5, "nonzeros"},
		{"QUADOBJ", linearMPS + "QUADOBJ| x y 1| x z 1| y z 1|ENDATA", &text.MaxNonzeros, 6, "nonzeros"},
		{"QMATRIX", linearMPS + "QMATRIX| x y 1| y x 1| x z 1| z x 1| x x 1| y y 1|ENDATA", &text.MaxNonzeros, 6, "nonzeros"},
		{"QCMATRIX", linearMPS + "QCMATRIX a| x x 1|QCMATRIX b| y y 1|ENDATA", &draft.MaxProducts, 2, "quadratic terms in rows"},

		{"LP rows", linearLP, &text.MaxRows, 2, "rows"},
		{"LP columns", linearLP, &text.MaxColumns, 3, "columns"},
		{"LP column in a list", "Minimize| x|Generals| y|End", &text.MaxColumns, 2, "columns"},
		{"LP entries", linearLP, &text.MaxNonzeros, 5, "nonzeros"},
		{"LP Q", "Minimize| [ x ^2 + x * y ] / 2|End", &text.MaxNonzeros, 3, "nonzeros"},
		{"LP products", "Minimize| x|Subject To| [ x ^2 + x * y ] <= 1|End", &draft.MaxProducts, 2, "quadratic terms in rows"},

		{"nl rows", headNL + termsNL + entriesNL, &text.MaxRows, 2, "constraints"},
		{"nl columns", headNL + termsNL + entriesNL, &text.MaxColumns, 3, "variables"},
		{"nl entries in the header", headNL + "C0|n0|C1|n0|" + entriesNL, &text.MaxNonzeros, 4, "nonzeros"},
		{"nl entries, J last", headNL + termsNL + entriesNL, &text.MaxNonzeros, 5, "nonzeros"},
		{"nl entries, C last", headNL + entriesNL + termsNL, &text.MaxNonzeros, 5, "nonzeros"},
	} {
		t.Run(c.name, func(t *testing.T) {
			file := strings.ReplaceAll(c.file, "|", "\n")
			lower(t, c.limit, c.count)
			mustRead(t, file)
			lower(t, c.limit, c.count-1)
			_, _, err := readString(t, file, false)
			checkExceeded(t, err, c.count-1, c.what)
		})
	}
}

// TestStatedLimits has the figures of docs/formats.md.
func TestStatedLimits(t *testing.T) {
	for _, c := range []struct {
		line, with string
		limit      int
		what       string
	}{
		{"| 3 2 0", "| 50000001 2 0", 50_000_000, "variables"},
		{"| 3 2 0", "| 3 50000001 0", 50_000_000, "constraints"},
		{"| 4 0|", "| 200000001 0|", 200_000_000, "nonzeros"},
	} {
		file := strings.Replace(headNL, c.line, c.with, 1)
		_, _, err := readString(t, strings.ReplaceAll(file, "|", "\n"), false)
		checkExceeded(t, err, c.limit, c.what)
	}
	if draft.MaxProducts != 10_000_000 {
		t.Errorf("rows may have %d quadratic terms", draft.MaxProducts)
	}
}

func TestWritersKeepToTheLimitOnProducts(t *testing.T) {
	p := mustRead(t, strings.ReplaceAll(linearLP, "|", "\n"))
	if err := modelfile.AddConstraint(t.Context(), p, "(x + y + z)^2 <= 1"); err != nil {
		t.Fatal(err)
	}
	lower(t, &draft.MaxProducts, 5)
	for _, write := range modelWriters {
		if err := write(new(strings.Builder), p); err == nil || !strings.Contains(err.Error(), "too many terms") {
			t.Errorf("got %v", err)
		}
	}
}

func checkExceeded(t *testing.T, err error, limit int, what string) {
	t.Helper()
	if want := fmt.Sprintf("the limit of %d %s", limit, what); !refused(t, err) || !strings.HasSuffix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

package lpfile

import (
	"bytes"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func sourceOf(t *testing.T, file []byte) *text.Source {
	t.Helper()
	source, err := text.NewSource(t.Context(), file, "f")
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func numbers(m *draft.Model) []float64 {
	return slices.Concat(m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper, []float64{m.Constant})
}

func TestReadUndoesWrite(t *testing.T) {
	for seed := range uint64(200) {
		c := lptest.New(seed, 8, model.Optimal)
		c.Rescale(seed, 5) // so that every digit counts
		n := len(c.Cost)
		m := &draft.Model{
			A: c.A, Cost: c.Cost, Lower: c.Lower[:n], Upper: c.Upper[:n], RowLower: c.Lower[n:], RowUpper: c.Upper[n:],
			Constant: c.Objective, Maximize: seed%2 == 0,
		}
		var file bytes.Buffer
		if err := Write(&file, m); err != nil {
			t.Fatal(err)
		}
		source := sourceOf(t, file.Bytes())
		back, err := Read(t.Context(), source, func(string) {})
		if err != nil || !Is(source) {
			t.Fatalf("seed %d: %v\n%s", seed, err, &file)
		}
		back.A.DropZeros()
		if !back.A.Equal(m.A) || !slices.Equal(numbers(back), numbers(m)) || back.Maximize != m.Maximize {
			t.Fatalf("seed %d: the model changed on its way through\n%s", seed, &file)
		}
	}
}

func TestOtherFormatsAreNotTakenForLP(t *testing.T) {
	for _, file := range []string{"NAME min\nROWS\n", "* min\nROWS\n", "g3 1 1 0\n"} {
		if Is(sourceOf(t, []byte(file))) {
			t.Errorf("%q is taken", file)
		}
	}
}

package trial

import (
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

// FromFormulas returns a model in x and y, and in z if that is named. Their bounds are given as lines of an LP file.
func FromFormulas(t *testing.T, bounds, objective string, rows ...string) *rgsolve.Problem {
	t.Helper()
	columns := "0 x + 0 y"
	if strings.Contains(bounds+objective+strings.Join(rows, ""), "z") {
		columns += " + 0 z"
	}
	p, err := modelfile.Read(t.Context(), strings.NewReader("min\n "+columns+"\nst\nbounds\n"+bounds+"\nend\n"), "model.lp", nil)
	if err == nil {
		err = modelfile.SetObjective(t.Context(), p, objective)
	}
	for k := 0; k < len(rows) && err == nil; k++ {
		err = modelfile.AddConstraint(t.Context(), p, rows[k])
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

package nl

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// freeVariables is a file of nine variables within ±5, with the header's lines on nonlinear and integer ones.
func freeVariables(nonlinear, discrete string) []byte {
	head := fmt.Sprintf("g3 1 1 0| 9 0 0 0 0| 0 0| 0 0| %s| 0 0 0 1| %s| 0 0| 0 0| 0 0 0 0 0|", nonlinear, discrete)
	return []byte(textForm(head + "b|" + strings.Repeat("0 -5 5|", 9)))
}

func TestIntegersAreToldByTheirPlaces(t *testing.T) {
	for _, c := range []struct{ nonlinear, discrete, want string }{
		{"0 0 0", "0 0 0 0 0", "........."},
		{"0 0 0", "2 1 0 0 0", "......bbi"},
		{"0 0", "1 2", "......bii"}, // an old writer's short lines
		{"4 6 2", "1 1 1 1 1", ".i.i.i.bi"},
		{"0 3 0", "0 0 0 0 2", ".ii......"},
		{"5 2 2", "0 0 2 1 0", "ii..i...."},
		{"5 3 1", "0 0 0 1 1", "..i.i...."}, // the group of the objective comes first
	} {
		for _, relax := range []bool{false, true} {
			m, err := Read(t.Context(), freeVariables(c.nonlinear, c.discrete), "m.nl", Options{Relax: relax})
			if err != nil {
				t.Fatal(err)
			}
			var integer []bool
			lower, upper := slices.Repeat([]float64{-5}, 9), slices.Repeat([]float64{5}, 9)
			for j, kind := range c.want {
				integer = append(integer, kind != '.')
				if kind == 'b' {
					lower[j], upper[j] = 0, 1
				}
			}
			if relax || !slices.Contains(integer, true) {
				integer = nil
			}
			if p := m.Problem; !slices.Equal(p.Integer, integer) || !slices.Equal(p.Lower, lower) || !slices.Equal(p.Upper, upper) {
				t.Errorf("%v, relax %v: got %v from %v to %v", c, relax, p.Integer, p.Lower, p.Upper)
			}
		}
	}
}

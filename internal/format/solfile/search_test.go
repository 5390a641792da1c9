package solfile

import (
	"math"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/nl"
)

// searched is the sample with a whole a, as a search ends with the given figures.
func searched(status rgsolve.Status, objective, bound float64) *Solution {
	s := sample()
	r := s.Result
	s.Problem.Integer, r.Ranging = []bool{true, false}, nil
	r.Status, r.Objective, r.Bound, r.Gap, r.Nodes = status, objective, bound, (bound-objective)/objective, 7
	return s
}

func TestSearchFiguresInEveryFormat(t *testing.T) {
	nan, ampl := math.NaN(), withHeader(nl.Header{})
	stopped, unproved, empty := searched(rgsolve.NodeLimit, 8, 10), searched(rgsolve.Feasible, 8, nan), searched(rgsolve.NodeLimit, nan, 10)
	for _, c := range []struct {
		write writer
		s     *Solution
		want  string
	}{
		{WriteResult, stopped, `"objective":8,"bound":10,"gap":0.25,"nodes":7,`},
		{WriteJSON, unproved, `"objective":8,"bound":null,"gap":null,"nodes":7,`},
		{WriteResult, empty, `"objective":null,"bound":10,"gap":null,"nodes":7,`},
		{WriteText, stopped, "objective 8 bound 10 gap 0.25 nodes 7 column"},
		{WriteText, unproved, "objective 8 bound - gap - nodes 7 column"},
		{WriteCSV, stopped, "objective,,node-limit,8,,, bound,,,10,,, gap,,,0.25,,, nodes,,,7,,, column"},
		{ampl, stopped, "objective 8 (maximize) bound 10 gap 25% nodes 7 method"},
		{ampl, stopped, "3 1.5 objno 0 403"},
		{ampl, unproved, "bound none proved nodes 7"},
		{ampl, unproved, "3 1.5 objno 0 410"},
		{ampl, empty, "(stopped before any feasible point was found) bound 10 nodes 7"},
		{ampl, empty, "2 0 2 0 objno"}, // neither duals nor values
	} {
		if got := strings.Join(strings.Fields(string(written(t, c.write, c.s))), " "); !strings.Contains(got, c.want) {
			t.Errorf("%q is missing from %s", c.want, got)
		}
	}
}

func TestSizeCountsTheIntegers(t *testing.T) {
	s := sample()
	for want, integer := range map[string][]bool{
		"2 rows, 2 columns":                    {false, false},
		"2 rows, 2 columns, 1 of them integer": {false, true},
		"2 rows, 2 integer columns":            {true, true},
	} {
		if s.Problem.Integer = integer; s.Size() != want {
			t.Errorf("got %s, want %s", s.Size(), want)
		}
	}
}

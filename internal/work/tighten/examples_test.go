package tighten

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// parse reads a problem from lines that semicolons part. The first gives a word for each column: b for a
// binary one, or i or c for an integer or continuous one with its bounds, as in c0:inf. The second has
// the costs, and each further one a dense row between its bounds.
func parse(text string) *mip.Problem {
	numbers := func(text string) (list []float64) {
		for word := range strings.FieldsSeq(text) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				panic(err)
			}
			list = append(list, v)
		}
		return list
	}
	lines := strings.Split(text, ";")
	p := &mip.Problem{Cost: numbers(lines[1])}
	for word := range strings.FieldsSeq(strings.ReplaceAll(lines[0], "b", "i0:1")) {
		bounds := numbers(strings.ReplaceAll(word[1:], ":", " "))
		p.Lower, p.Upper, p.Integer = append(p.Lower, bounds[0]), append(p.Upper, bounds[1]), append(p.Integer, word[0] == 'i')
	}
	for _, line := range lines[2:] {
		list := numbers(line)
		row := &mip.Row{Lower: list[0], Upper: list[len(list)-1]}
		for j, v := range list[1 : len(list)-1] {
			if v != 0 {
				row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, v)
			}
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

// normalized returns a row's bounds and dense entries, divided by the largest entry.
func normalized(r *mip.Row, columns int) []float64 {
	size := max(slices.Max(r.Value), -slices.Min(r.Value))
	dense := make([]float64, columns)
	for k, j := range r.Index {
		dense[j] = r.Value[k] / size
	}
	return append(dense, r.Lower/size, r.Upper/size)
}

func isSameProblem(p, q *mip.Problem) bool {
	same := func(a, b []float64) bool { return slices.EqualFunc(a, b, isClose) }
	return same(p.Lower, q.Lower) && same(p.Upper, q.Upper) && same(p.Cost, q.Cost) && slices.Equal(p.Integer, q.Integer) &&
		slices.EqualFunc(p.Rows, q.Rows, func(a, b *mip.Row) bool { return same(normalized(a, len(p.Cost)), normalized(b, len(p.Cost))) })
}

func TestEachReductionFires(t *testing.T) {
	firstRow := func(s *presolver) { s.reduceRow(0) }
	firstColumn := func(s *presolver) { s.reduceColumn(0) }
	probe := func(s *presolver) { s.probe(ampleProbing) }
	for _, c := range []struct {
		name        string
		pass        func(*presolver)
		given, want string
	}{
		{"integer bounds", func(*presolver) {}, "i-0.5:2.5; 1", "i0:2; 1"},
		{"fixed column", func(*presolver) {}, "c2:2 b b; 1 1 1; 3 1 1 1 inf", "b b; 1 1; 1 1 1 inf"},
		{"empty column", firstColumn, "c-inf:inf b; 0 1", "b; 1"},
		{"empty row", firstRow, "b; 1; -1 0 1", "b; 1"},
		{"singleton row", firstRow, "i0:9; 1; -7 -2 -1", "i1:3; 1"},
		{"redundant row", firstRow, "b b; 1 1; 0 1 1 2", "b b; 1 1"},
		{"redundant side", firstRow, "b b; 1 1; 0 1 1 1", "b b; 1 1; -inf 1 1 1"},
		{"forcing row", firstRow, "c0:1 c0:2; 1 1; 3 1 1 inf", "c1:1 c2:2; 1 1; 3 1 1 inf"},
		{"bounds", firstRow, "i0:inf c0:inf; 1 1; -inf 2 1 5", "i0:2 c0:5; 1 1; -inf 2 1 5"},
		{"big M", firstRow, "c0:5 b; -1 1; -inf 1 -1e8 0", "c0:5 b; -1 1; -inf 1 -5 0"},
		{"rounded side", firstRow, "i0:2 i0:2; 1 1; -inf 0.2 0.3 0.65", "i0:2 i0:2; 1 1; -inf 2 3 6"},
		{"dual fixing", firstColumn, "b b; 1 1; -inf 1 1 1", "b; 1; -inf 1 1"},
		{"costless way out", firstColumn, "i0:inf b; 0 1; 3 2 1 inf; -inf -1 1 -3", "b; 1"},
		{"dual bound", (*presolver).strengthenDualBounds, "i0:8 b; 1 -1; 5 2 1 inf", "i0:3 b; 1 -1; 5 2 1 inf"},
		{"slack", firstColumn, "c0:1 b b; 1 0 0; 2 1 1 2 2", "b b; -1 -2; 1 1 2 2"},
		{"doubleton", firstRow, "b b b; 1 2 1; 1 1 1 0 1; 1 1 0 1 inf; 1 0 1 1 inf", "b b; 1 1; 0 1 0 1; 0 -1 1 inf; 1 1 1 inf"},
		{"implied free", (*presolver).substituteColumns, "c0:2 b b; 1 0 0; 0 1 -1 -1 0; 1 1 1 0 3", "b b; 1 1; 1 2 1 3"},
		{"only lock", (*presolver).substituteColumns, "c0:inf b b; 2 -1 -3; 0 1 -1 -1 inf", "b b; 1 -1"},
		{"parallel rows", (*presolver).mergeParallelRows, "b b; 1 1; 1 1 2 inf; -4 -2 -4 inf", "b b; 1 1; 1 1 2 2"},
		{"duplicate column", (*presolver).fixDominatedColumns, "b b b; 2 1 3; 1 1 1 1 1", "i0:0 b i0:0; 2 1 3; 1 1 1 1 1"},
		{"dominated column", (*presolver).fixDominatedColumns, "b b; -2 -1; -inf 1 1 1; 0 1 -1 inf", "b i0:0; -2 -1; -inf 1 1 1; 0 1 -1 inf"},
		{"implied integer", (*presolver).markImpliedIntegers, "c0:2.5 b b; 1 1 1; 1 1 2 -1 1", "i0:2 b b; 1 1 1; 1 1 2 -1 1"},
		{"probed fixing", probe, "b b; 1 1; 0 1 -1 inf; 1 1 1 inf", "i1:1 b; 1 1; 0 1 -1 inf; 1 1 1 inf"},
		{"probed bound", probe, "c0:4 b; 1 1; 2 1 2 inf; 0 1 -2 inf", "c2:4 b; 1 1; 2 1 0 inf; 2 1 0 inf"},
		{"probed equivalence", probe, "b b; 1 1; 0 1 -1 inf; 0 -1 1 inf", "b b; 1 1; 0 1 -1 inf; 0 -1 1 inf; 0 -1 1 0"},
		{"lifting", probe, "b b b; 1 1 1; -inf 2 2 3 4", "b b b; 1 1 1; -inf 2 2 4 4"},
		{"clique merging", (*presolver).mergeCliques, "b b b; 1 1 1; -inf 1 1 0 1; -inf 1 0 -1 0; -inf 0 1 -1 0", "b b b; 1 1 1; -inf 1 1 -1 0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := parse(c.given)
			s := newPresolver(p, nil)
			s.boundsContinuous = true
			c.pass(s)
			r := s.reduction(nil)
			if s.infeasible || !isSameProblem(r.Problem, parse(c.want)) {
				t.Errorf("got %+v", r.Problem)
				for _, row := range r.Problem.Rows {
					t.Log(*row)
				}
			}
			want, _ := miptest.Optimum(p)
			if err := verify(p, want, r); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestInfeasibleProblems(t *testing.T) {
	for _, text := range []string{
		"i0.2:0.8; 1",
		"c1:0; 1",
		"b; 1; 1 0 2",
		"b; 1; 0.2 1 0.8",
		"i-inf:inf i-inf:inf; 1 1; 1 2 -2 1",
		"c-inf:inf c-inf:inf; 0 0; 1 1 1 inf; 0 -2 -2 inf",
		"b b b; 1 1 1; 1 1 1 0 1; 1 0 1 1 1; 1 1 0 1 1",
	} {
		if r := Reduce(Scale(parse(text), nil).Problem, Options{}); !r.Infeasible || r.Problem != nil {
			t.Errorf("%s is not seen to be infeasible", text)
		}
	}
}

func TestAnUnboundedColumnStays(t *testing.T) {
	if r := Reduce(parse("i0:inf b; -1 1; 0 1 -1 inf"), Options{}); r.Infeasible || !slices.Contains(r.Columns, 0) {
		t.Errorf("got %+v", r)
	}
}

func TestIntegersThatPushEachOtherUpComeToRest(t *testing.T) {
	if r := Reduce(parse("i0:inf i0:inf b; 1 1 1; 1 1 -1 0 inf; 1 -1 1 -1 inf"), Options{Probing: ampleProbing}); r.Work > leastWork {
		t.Errorf("work %d", r.Work)
	}
}

func TestImplicationsOfRowsAndProbes(t *testing.T) {
	// The first three columns exclude each other, and the first excludes the fourth by way of the last.
	s := newPresolver(parse("b b b b c0:4; 1 1 1 1 1; -inf 5 5 5 0 1 9; 0 -3 0 0 0 1 inf; -inf 0 0 0 2 1 4"), nil)
	s.probe(ampleProbing)
	got, one := s.reduction(nil).Implications, func(j int32) mip.Literal { return mip.NewLiteral(j, true) }
	if !reflect.DeepEqual(got.Cliques, [][]mip.Literal{{one(0), one(1), one(2)}, {one(0), one(3)}}) {
		t.Errorf("the cliques are %v", got.Cliques)
	}
	if !slices.Contains(got.Bounds, mip.Implication{If: one(0), Then: mip.Bound{Column: 4, Value: 3}}) {
		t.Errorf("the bounds are %v", got.Bounds)
	}
}

func TestATightenedRowIsScaledAgain(t *testing.T) {
	s := newPresolver(Scale(parse("c0:5 b; -1 1; -inf 1 -1e8 0"), nil).Problem, nil)
	s.reduceRow(0)
	s.reduceRow(0)
	for _, e := range s.row(0) {
		if size := math.Abs(e.value); size < 0.25 || size > 2 {
			t.Errorf("an entry is %g", e.value)
		}
	}
}

// A chain in which each step touches a dense row would take quadratic work, but for the limit.
func TestWorkIsLinearAndHaltedIsPolled(t *testing.T) {
	const n = 10_000
	p := &mip.Problem{Lower: make([]float64, n), Upper: filled(n, 1.0), Cost: filled(n, -1.0), Integer: filled(n, true)}
	dense := &mip.Row{Value: filled(n, 1.0), Lower: 1, Upper: n / 2}
	for j := range int32(n) {
		dense.Index = append(dense.Index, j)
		if j > 0 {
			p.Rows = append(p.Rows, &mip.Row{Index: []int32{n - j - 1, n - j}, Value: []float64{1, -1}, Lower: 0, Upper: inf})
		}
	}
	p.Rows, p.Upper[0] = append(p.Rows, dense), 0
	polls := 0
	r := Reduce(p, Options{Halted: func() bool { polls++; return polls > 20 }})
	if r.Work > 50*pollInterval {
		t.Errorf("work %d after %d polls", r.Work, polls)
	}
	if r = Reduce(p, Options{}); r.Work > 6*n*workPerEntry {
		t.Errorf("work %d", r.Work)
	}
}

package cuts

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func relaxation(t *testing.T, p *mip.Problem) (*simplex.Session, Round) {
	t.Helper()
	lp := simplex.NewSession(p, new(model.Monitor))
	if !solve(lp) {
		t.Fatal("the relaxation has no optimum")
	}
	return lp, Round{Lower: p.Lower, Upper: p.Upper, Most: 100, Root: true}
}

// isMultiple reports whether a cut is a positive multiple of want: its coefficients, then its limit.
func isMultiple(cut *mip.Row, want []float64) bool {
	got := make([]float64, len(want))
	for k, j := range cut.Index {
		got[j] = cut.Value[k]
	}
	got[len(got)-1] = cut.Upper
	ratio := length(want) / length(got)
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(ratio*a-b) < 1e-9 })
}

func one(j int32) mip.Literal { return mip.NewLiteral(j, true) }

var textbook = []struct {
	name, family string
	build        func(b *builder)
	known        mip.Implications
	want         []float64
}{
	{name: "rounding", family: "path", want: []float64{1, -2, -2, 2}, build: func(b *builder) {
		b.column(-1, 0, inf, true)
		b.column(3, 0, inf, false)
		b.column(3, 0, inf, false)
		b.dense(-inf, 2.5, 1, -1, -1)
	}},
	{name: "lifted cover", family: "path", want: []float64{1, 1, 1, 2, 2}, build: func(b *builder) {
		b.binaries(-6, -6, -5, -1)
		b.dense(-inf, 13, 5, 5, 5, 11)
	}},
	{name: "flow cover", family: "path", want: []float64{1, 1, -2, -2, 3}, build: func(b *builder) {
		b.column(-2, 0, inf, false)
		b.column(-1.9, 0, inf, false)
		b.binaries(1, 1)
		b.dense(-inf, 7, 1, 1)
		b.dense(-inf, 0, 1, 0, -5)
		b.dense(-inf, 0, 0, 1, 0, -5)
	}},
	{name: "lot sizing over two periods", family: "path", want: []float64{1, -7, 0, -1, 0}, build: func(b *builder) {
		b.column(0, 0, inf, false) // production, its setup, and the stock after each period
		b.binaries(10)
		b.column(0.1, 0, inf, false)
		b.column(0.1, 0, inf, false)
		b.dense(-inf, 0, 1, -20)
		b.dense(3, 3, 1, 0, -1)
		b.dense(4, 4, 0, 0, 1, -1)
	}},
	{name: "Gomory", family: "tableau", want: []float64{0, 1, 1}, build: func(b *builder) {
		b.column(0, 0, inf, true)
		b.column(-1, 0, inf, true)
		b.dense(-inf, 6, 3, 2)
		b.dense(-inf, 0, -3, 2)
	}},
	{name: "odd cycle", family: "zero-half", want: []float64{1, 1, 1, 1, 1, 2}, build: func(b *builder) {
		b.binaries(-1, -1, -1, -1, -1)
		for j := range int32(5) {
			b.sparse(-inf, 1, []int32{j, (j + 1) % 5}, 1, 1)
		}
	}},
	{
		name: "extended triangle", family: "clique", want: []float64{1, 1, 1, -1, 0},
		known: mip.Implications{Cliques: [][]mip.Literal{{one(0), one(1), one(3).Not()}, {one(1), one(2), one(3).Not()}, {one(0), one(2)}}},
		build: func(b *builder) {
			b.binaries(-1, -1, -1, -1)
			b.dense(-inf, 1, 1, 1, 0)
			b.dense(-inf, 1, 0, 1, 1)
			b.dense(-inf, 1, 1, 0, 1)
		},
	},
	{
		name: "implied bound", family: "implied", want: []float64{1, 0, -4, 0},
		known: mip.Implications{Bounds: []mip.Implication{{If: one(2).Not(), Then: mip.Bound{Column: 0, IsUpper: true}}}},
		build: func(b *builder) {
			b.column(-1, 0, 4, false)
			b.column(1, 0, 6, false)
			b.binaries(1)
			b.dense(-inf, 0, 1, 1, -10)
		},
	},
}

func TestTextbookCuts(t *testing.T) {
	for _, c := range textbook {
		t.Run(c.name, func(t *testing.T) {
			b := new(builder)
			c.build(b)
			lp, round := relaxation(t, &b.Problem)
			s := New(&b.Problem, &c.known)
			s.begin(lp, round)
			families[slices.IndexFunc(families, func(f family) bool { return f.name == c.family })].separate(s, lp)
			for at := range int32(len(s.found.cuts)) {
				cut := s.found.row(at)
				if isMultiple(&cut, c.want) {
					return
				}
				t.Log(cut)
			}
			t.Errorf("no cut is a multiple of %v", c.want)
		})
	}
}

// blocks returns a problem that is several lot-sizing problems side by side.
func blocks(count uint64) *mip.Problem {
	b := new(builder)
	for seed := range count {
		p, first := lotSizingProblem(seed), int32(len(b.Cost))
		if !solve(simplex.NewSession(p, new(model.Monitor))) {
			continue
		}
		for j, cost := range p.Cost {
			b.column(cost, p.Lower[j], p.Upper[j], p.Integer[j])
		}
		for _, row := range p.Rows {
			for k := range row.Index {
				row.Index[k] += first
			}
		}
		b.Rows = append(b.Rows, p.Rows...)
	}
	return &b.Problem
}

func TestSelection(t *testing.T) {
	p := blocks(20)
	lp, round := relaxation(t, p)
	s := New(p, nil)
	first := s.Separate(lp, round)
	if len(first) < 10 || s.Work == 0 {
		t.Fatalf("%d cuts for the work %d", len(first), s.Work)
	}
	for k, cut := range first {
		checkForm(t, cut, lp.Values())
		if slices.ContainsFunc(first[:k], func(other *mip.Row) bool { return reflect.DeepEqual(cut, other) }) {
			t.Errorf("%v is there twice", cut)
		}
	}
	if again := s.Clone().Separate(lp, round); !reflect.DeepEqual(first, again) {
		t.Error("a clone finds other cuts")
	}
	round.Most, round.Pool = 3, first
	if pooled := s.Clone().Separate(lp, round); !slices.Equal(pooled, first[:3]) {
		t.Errorf("the pool's best cuts lost to their copies: %v", pooled)
	}
}

func TestARoundAllocatesOnlyItsCuts(t *testing.T) {
	p := blocks(20)
	lp, round := relaxation(t, p)
	s := New(p, nil)
	round.Most = 2
	const perCut = 3
	if got := testing.AllocsPerRun(20, func() { s.Separate(lp, round) }); got > float64(1+perCut*round.Most) {
		t.Errorf("%v allocations", got)
	}
}

func TestNothingToCutOff(t *testing.T) {
	whole, rowless := new(builder), new(builder)
	whole.binaries(-1, -2)
	whole.dense(-inf, 1, 1, 1)
	rowless.binaries(1)
	for _, b := range []*builder{whole, rowless} {
		if got := New(&b.Problem, nil).Separate(relaxation(t, &b.Problem)); got != nil {
			t.Errorf("got %v", got)
		}
	}
}

func TestActivityStep(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   float64
	}{
		{[]float64{6, -4, 10}, 2},
		{[]float64{0.3, 0.7, -0.2}, 0.1},
		{[]float64{1, math.Sqrt2, 1}, 0},
		{[]float64{1, 1 + 1e-9, 1}, 0},
		{[]float64{1, 1e-7, 1}, 0},
		{[]float64{1, 1, 1, 1}, 0}, // the last column is continuous
	} {
		got := activityStep([]int32{0, 1, 2, 3}[:len(c.values)], c.values, []bool{true, true, true, false})
		if math.Abs(got-c.want) > 1e-15 {
			t.Errorf("%v has the step %v, want %v", c.values, got, c.want)
		}
	}
}

package nl

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// sample is written so that both forms can be made from it: | ends a record,
// every real number has a point, and = marks a kind of bound. It is
//
//	maximize  3 + 2x₂ − exp(v) − x₁⁴,  v = x₀ + x₁·x₂
//	−1 ≤ x₀ + 2x₁ + 5 ≤ 9,  x₂ + (3x₀ + 1) = 4
const (
	sampleHeader = "g3 1 1 0 # sample| 3 2 1 1 1| 0 1| 0 0| 0 3 0| 0 0 0 1| 0 0 0 0 0| 3 1| 0 0| 0 0 1 0 0|"
	sampleBody   = "S4 1 scale|0 0.5|S1 1 priority|1 7|S0 2 sstatus|0 1|1 3|S5 1 sstatus|0 4.0|C0|n5.0|C1|o0|o2|s3|v0|l1|V3 1 0|0 1.0|o2|v1|v2|" +
		"O0 1|o54|3|n3.0|o16|o44|v3|o16|o5|v1|n4.0|d1|0 1.5|x1|1 0.25|r|=0 -1.0 9.0|=4 4.0|b|=1 7.5|=2 -2.0|=3|" +
		"k2|1|2|J0 2|0 1.0|1 2.0|J1 1|2 1.0|G0 1|2 2.0|"
)

func textForm(records string) string { return strings.NewReplacer("|", "\n", "=", "").Replace(records) }

func binaryForm(order binary.AppendByteOrder, arithmetic string) string {
	out := []byte("b" + textForm(strings.Replace(sampleHeader[1:], "0 0 0 1|", "0 0 "+arithmetic+" 1|", 1)))
	for record := range strings.SplitSeq(strings.TrimSuffix(sampleBody, "|"), "|") {
		fields, _ := strings.CutPrefix(record, "=")
		if record[0] > '9' {
			out, fields = append(out, fields[0]), fields[1:]
		}
		for field := range strings.FieldsSeq(fields) {
			switch v, err := strconv.ParseFloat(field, 64); {
			case err != nil:
				out = append(order.AppendUint32(out, uint32(len(field))), field...)
			case strings.Contains(field, "."):
				out = order.AppendUint64(out, math.Float64bits(v))
			case record[0] == 's':
				out = order.AppendUint16(out, uint16(v))
			default:
				out = order.AppendUint32(out, uint32(v))
			}
		}
	}
	return string(out)
}

func sampleForms() []string {
	clean := textForm(sampleHeader + sampleBody)
	return []string{
		clean,
		binaryForm(binary.LittleEndian, "1"),
		binaryForm(binary.BigEndian, "2"),
		strings.TrimSpace(clean),
		"\n" + strings.NewReplacer("\n", " \t# remark\r\n\n  ", " ", "\t ").Replace(clean),
	}
}

func read(file string) (*rgsolve.Problem, error) {
	m, err := Read(context.Background(), []byte(file), "m.nl", Options{})
	return m.Problem, err
}

func objective(p *rgsolve.Problem, x ...float64) float64 {
	f, v := p.Constant, mat.NewVecDense(len(x), x)
	f += mat.Dot(mat.NewVecDense(len(x), p.Cost), v)
	if p.Q != nil {
		f += 0.5 * mat.Inner(v, mat.DenseCopyOf(p.Q), v)
	}
	if p.Expression != nil {
		f += p.Expression.Eval(nil, x)
	}
	return f
}

func TestEveryForm(t *testing.T) {
	inf := math.Inf(1)
	for k, file := range sampleForms() {
		p, err := read(file)
		if err != nil || !Is([]byte(file)) || IsBinary([]byte(file)) != (file[0] == 'b') {
			t.Fatalf("form %d is not taken: %v", k, err)
		}
		got := slices.Concat(p.RowLower, p.RowUpper, p.Lower, p.Upper, p.Start, p.Cost)
		want := []float64{-6, 3, 4, 3, -inf, -2, -inf, 7.5, inf, inf, 0, 0.25, 0, 0, 0, 2}
		if !slices.Equal(got, want) || !p.Maximize || !mat.Equal(p.A, mat.NewDense(2, 3, []float64{1, 2, 0, 3, 0, 1})) {
			t.Errorf("form %d: got %+v", k, p)
		}
		if got, want := objective(p, -6, 2, 3), 3.0+6-1-16; got != want {
			t.Errorf("form %d: objective %v, want %v", k, got, want)
		}
	}
}

func TestStatusesGiveAWarmStart(t *testing.T) {
	for k, file := range sampleForms() {
		m, err := Read(t.Context(), []byte(file), "m.nl", Options{})
		if err != nil {
			t.Fatal(err)
		}
		// x₁ is said to be at its lower bound, but starts above it. x₂ has no status.
		const want = "&{[basic superbasic superbasic] [upper basic] [0 0.25 0] []}"
		if got := fmt.Sprint(m.WarmStart); got != want {
			t.Errorf("form %d: got %s", k, got)
		}
	}
	for suffix, want := range map[string]string{
		"":                      "<nil>",
		"S0 1 sstatus|0 0|":     "<nil>",
		"S0 1 sstatus|0 9|":     "<nil>",
		"S0 2 sstatus|0 4|1 6|": "&{[upper superbasic] [] [1 0] []}", // in an LP the status prevails over the start
		"S0 1 sstatus|0 5|":     "&{[lower lower] [] [1 0] []}",
	} {
		file := strings.Replace(withObjective("v0|x1|0 1|"+suffix), "b\n3\n3", "b\n0 0 2\n2 0", 1)
		if m, err := Read(t.Context(), []byte(file), "m.nl", Options{}); err != nil || fmt.Sprint(m.WarmStart) != want {
			t.Errorf("%s: got %v, %v", suffix, m.WarmStart, err)
		}
	}
}

// withObjective returns a file of two free variables.
func withObjective(records string) string {
	return textForm("g3 1 1 0| 2 0 1 0 0| 0 1| 0 0| 0 2 0| 0 0 0 1| 0 0 0 0 0| 0 0| 0 0| 0 0 0 0 0|b|3|3|O0 0|" + records)
}

func TestOperators(t *testing.T) {
	const a, b = 0.375, 1.75
	for records, want := range map[string]float64{
		"o0|v0|v1": a + b, "o1|v0|v1": a - b, "o2|v0|v1": a * b, "o3|v0|v1": a / b, "o4|v1|v0": 0.25,
		"o5|v0|v1": math.Pow(a, b), "o6|v1|v0": b - a, "o6|v0|v1": 0, "o11|3|v1|v0|n1": a, "o12|3|v0|v1|n1": b,
		"o13|v1": 1, "o14|v1": 2, "o15|o16|v0": a, "o20|n0|v0": 1, "o21|v0|o34|v1": 0,
		"o22|v0|v0": 0, "o22|v0|v1": 1, "o23|v0|v0": 1, "o23|v1|v0": 0, "o24|v0|n0.375": 1,
		"o28|v0|v0": 1, "o28|v0|v1": 0, "o29|v1|v0": 1, "o29|v0|v0": 0, "o30|v0|v1": 1,
		"o35|o22|v0|v1|v1|o43|n-1": b, "o35|o22|v1|v0|v1|v0": a,
		"o37|v0": math.Tanh(a), "o38|v0": math.Tan(a), "o39|v0": math.Sqrt(a), "o40|v0": math.Sinh(a),
		"o41|v0": math.Sin(a), "o42|v0": math.Log10(a), "o43|v0": math.Log(a), "o44|v0": math.Exp(a),
		"o45|v0": math.Cosh(a), "o46|v0": math.Cos(a), "o47|v0": math.Atanh(a), "o48|v0|v1": math.Atan2(a, b),
		"o49|v0": math.Atan(a), "o50|v0": math.Asinh(a), "o51|v0": math.Asin(a), "o52|v1": math.Acosh(b),
		"o53|v0": math.Acos(a), "o54|3|v0|v1|n1": a + b + 1, "o54|0": 0, "o55|v1|v0": 4,
		"o57|v1|n0": 2, "o57|v0|n1": 0.4, "o58|v1|n1": 1.7, "o59|3|v0|n0|v1": 2, "o60|3|v0|v1|n0.375": 1,
		"o62|n1|o59|2|v0|v1": 1, "o63|n1|o59|2|v0|v1": 0, "o66|n2|o59|2|v0|v1": 1,
		"o67|n1|o59|2|v0|v1": 0, "o68|n1|o59|2|v0|v1": 1, "o69|n2|o59|2|v0|v1": 0,
		"o64|3|n-1|n-2|n2|n1|n5|v1": 2 + 5*0.75,
		"o70|3|v0|v1|n0":            0, "o71|3|n0|n0|v1": 1, "o72|v0|n0|n1": 0, "o73|v0|v1": 1,
		"o79|v0": 1 / (1 + math.Exp(-a)), "o43|o79|o2|n-400|v1": -700, "o79|o2|n1e4|v0": 1,
		"o80|o16|v0|n2": -a * a, "o80|v0|n0.5": math.Sqrt(a), "o80|o16|v0|v1": -math.Pow(a, b), "o80|o16|v1|n-1": -1 / b,
		strings.Repeat("o0|v0|", 100_000) + "n0": 100_000 * a,
	} {
		p, err := read(withObjective(records))
		if err != nil {
			t.Errorf("%.40s: %v", records, err)
		} else if got := objective(p, a, b); !(math.Abs(got-want) < 1e-15) || p.Start != nil {
			t.Errorf("%.40s = %v, want %v", records, got, want)
		}
	}
}

// The values are those of the AMPL Solver Library, but for 49, which it rounds to 100,
// and 400 places, which it cannot take.
func TestRoundAndTrunc(t *testing.T) {
	for _, c := range []struct{ x, places, round, trunc float64 }{
		{2.5, 0, 2, 2}, {-3.5, 0, -4, -3}, {0.5, 0, 0, 0}, {0.125, 2, 0.12, 0.12}, {0.15, 1, 0.1, 0.1},
		{0.29, 2, 0.29, 0.29}, {-1.15, 2, -1.15, -1.15}, {2.675, 2.9, 2.67, 2.67},
		{250, -2, 200, 200}, {-1350, -2, -1400, -1300}, {49, -2, 0, 0}, {1e300, 20, 1e300, 1e300}, {0.1, 400, 0.1, 0.1},
	} {
		for operator, want := range map[string]float64{"o57": c.round, "o58": c.trunc} {
			for _, operands := range []string{"|v0|v1", fmt.Sprintf("|n%v|n%v", c.x, c.places)} {
				p, err := read(withObjective(operator + operands))
				if err != nil {
					t.Fatal(err)
				}
				if got := objective(p, c.x, c.places); got != want {
					t.Errorf("%s%s at %v, %v = %v, want %v", operator, operands, c.x, c.places, got, want)
				}
			}
		}
	}
}

func TestSlopeAndCurvatureOfNewerOperators(t *testing.T) {
	for _, c := range []struct {
		records             string
		x, slope, curvature float64
	}{
		{"o79|v0", math.Log(3), 3.0 / 16, -3.0 / 32},
		{"o79|v0", -math.Log(3), 3.0 / 16, 3.0 / 32},
		{"o80|v0|n2.5", -4, 20, -7.5},
		{"o80|v0|n3", 0, 0, 0},
		{"o57|o39|v0|n1", 0, 0, 0},
	} {
		p, err := read(withObjective(c.records))
		if err != nil {
			t.Fatal(err)
		}
		e := (*expr.Function)(p.Expression).NewEvaluator()
		x, slope, curvature := []float64{c.x}, []float64{0}, []float64{0}
		e.Eval(slope, x)
		e.HessVec(curvature, x, []float64{1})
		if !(math.Abs(slope[0]-c.slope)+math.Abs(curvature[0]-c.curvature) < 1e-14) {
			t.Errorf("%s at %v: slope %v, curvature %v", c.records, c.x, slope, curvature)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"| 0 0 0 0 0| 3 1", "| 2 2 0 0 0| 3 1", "m.nl:7: the counts of integer variables do not fit"},
		{"| 0 0 0 0 0| 3 1", "| 0 0 0 1 0| 3 1", "m.nl:7: the counts of integer variables do not fit"},
		{"| 0 1| 0 0|", "| 0 1 1 0| 0 0|", "m.nl:3: complementarity"},
		{"=4 4.0", "5 1 2", "complementarity"},
		{"3 2 1 1 1|", "3 2 1 1 1 1|", "m.nl:2: logical"},
		{"S4 1 scale", "F0 1 -1 gamma|S4 1 scale", `m.nl:11: the imported function "gamma"`},
		{"scale", "sosno", "m.nl:11: SOS"},
		{"o44", "o74", "alldiff"},
		{"o44", "o7", "o7 is unknown"},
		{"o44", "o-1", "o-1 is unknown"},
		{"v3", "v4", "there is no variable 4"},
		{"o2|v1|v2", "o2|v1|v3", "before it is defined"},
		{"n3.0", "n3,5", "decimal point"},
		{"n3.0", "n3 5", `unexpected "5"`},
		{"n3.0", "nNaN", "not a number"},
		{"n3.0", "o43|n0", "undefined"},
		{"2 2.0|", "2 Inf|", "infinite"},
		{"J1 1", "J0 1", "J0 is given twice"},
		{"J1 1|2 1.0", "J1 1|2", "too few fields"},
		{"o54|3", "o54|2000000000", "truncated"},
		{"o54|3", "o54|20000000000", "too large"},
	} {
		_, err := read(textForm(strings.Replace(sampleHeader+sampleBody, c.old, c.new, 1)))
		if _, ok := errors.AsType[*text.Error](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %s", c.new, err, c.want)
		}
	}
}

func TestRelaxAndSeveralObjectives(t *testing.T) {
	file := strings.NewReplacer("| 0 0 0 0 0| 3 1", "| 0 1 0 0 0| 3 2", "3 2 1 1 1", "3 2 2 1 1").Replace(sampleHeader)
	file = textForm(file + sampleBody + "O1 0|v0|G1 1|0 9|")
	for chosen, want := range map[Objective]float64{DefaultObjective: -8, 1: -8, 2: -60, NoObjective: 0} {
		warning := ""
		m, err := Read(t.Context(), []byte(file), "m.nl", Options{Relax: true, Warn: func(s string) { warning = s }, Objective: chosen})
		if err != nil {
			t.Fatal(err)
		}
		if got := objective(m.Problem, -6, 2, 3); got != want || m.Problem.Maximize != (want == -8) {
			t.Errorf("objective %d is %v, want %v", chosen, got, want)
		}
		if strings.Contains(warning, "2 objectives") != (chosen == DefaultObjective) {
			t.Errorf("objective %d: warning %q", chosen, warning)
		}
	}
}

func TestLaterBoundsPrevail(t *testing.T) {
	warning := ""
	file := textForm(sampleHeader + sampleBody + "b|=4 1.0|=3|=2 5.0|r|=3|=1 2.0|")
	m, err := Read(t.Context(), []byte(file), "m.nl", Options{Warn: func(s string) { warning += s }})
	if err != nil {
		t.Fatal(err)
	}
	p := m.Problem
	if got := fmt.Sprint(p.Lower, p.Upper, p.RowUpper); got != "[1 -Inf 5] [1 +Inf +Inf] [+Inf 1]" {
		t.Errorf("got the bounds %s", got)
	}
	line := 1 + strings.Count(sampleHeader+sampleBody, "|")
	if want := fmt.Sprintf("m.nl:%d: segment b is given twice; the later one is used", line); warning != want {
		t.Errorf("got the warning %q, want %q", warning, want)
	}
}

func TestStartingDualsOfNonlinearRows(t *testing.T) {
	file := textForm(sampleHeader + strings.Replace(sampleBody, "C0|n5.0", "C0|o44|v0", 1))
	m, err := Read(t.Context(), []byte(file), "m.nl", Options{})
	if err != nil || m.Problem.RowExpressions == nil || !slices.Equal(m.WarmStart.Y, []float64{1.5, 0}) {
		t.Errorf("got %+v, %v", m.WarmStart, err)
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for k, file := range sampleForms()[:3] {
		for n := range len(file) - len("2.0") { // a last number that is cut short cannot be told
			if _, err := read(file[:n]); err == nil {
				t.Errorf("form %d was read without its last %d bytes", k, len(file)-n)
			}
		}
	}
}

func TestClaimsAllocateNothing(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, claim := range []string{"1000000000", "40000000"} {
		for old, huge := range map[string]string{"| 3 2": "| %s 2", "3 2 1": "3 %s 1", "| 3 1|": "| %s 1|", "J0 2": "J0 %s", "x1": "x%s"} {
			if _, err := read(textForm(strings.Replace(sampleHeader+sampleBody, old, fmt.Sprintf(huge, claim), 1))); err == nil {
				t.Errorf("%s with %s was read", huge, claim)
			}
		}
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 1<<20 {
		t.Errorf("%d bytes were allocated", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	file := withObjective(strings.Repeat("o16|", 2*pollEvery) + "v0")
	if _, err := Read(ctx, []byte(file), "m.nl", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestHeader(t *testing.T) {
	h, err := ReadHeader([]byte(textForm(strings.Replace(sampleHeader, "g3 1 1 0", "g3 1 3 0 1e-6", 1))), "m.nl")
	if err != nil || !slices.Equal(h.Options, []int{1, 3, 0}) || !h.HasTolerance || h.Tolerance != 1e-6 || h.Variables != 3 || h.Constraints != 2 {
		t.Errorf("got %+v, %v", h, err)
	}
	for _, other := range []string{"", "g", "bounds\n x <= 1", "general\n x", "b1: x + y >= 2", "NAME g3"} {
		if Is([]byte(other)) {
			t.Errorf("%q is taken for a .nl file", other)
		}
	}
}

// readOrRefuse checks that any bytes give an error with a place, or a model that can be evaluated.
func readOrRefuse(t *testing.T, data []byte) {
	Is(data)
	p, err := read(string(data))
	if err != nil {
		if _, ok := errors.AsType[*text.Error](err); !ok || strings.ContainsAny(err.Error(), "\n\x1b") {
			t.Fatalf("the error is %q", err)
		}
		return
	}
	m, n := p.Dims()
	if len(p.Cost) != n || len(p.Lower) != n || len(p.Upper) != n || len(p.RowLower) != m || len(p.RowUpper) != m {
		t.Fatalf("lengths disagree in %+v", p)
	}
	if p.Expression != nil {
		p.Expression.Eval(make([]float64, n), p.Cost)
	}
}

func FuzzRead(f *testing.F) {
	for _, file := range sampleForms() {
		f.Add([]byte(file))
	}
	f.Add([]byte(withObjective("o0|o64|2|n-1|n0|n2|v1|o35|o22|v0|v1|o12|2|v0|n1|o2|v0|v1")))
	f.Fuzz(readOrRefuse)
}

func TestDamagedFiles(t *testing.T) {
	r, forms := rand.New(rand.NewPCG(1, 2)), sampleForms()
	for range 10_000 {
		data := []byte(forms[r.IntN(3)])
		for range 1 + r.IntN(3) {
			data[r.IntN(len(data))] = data[r.IntN(len(data))]
		}
		readOrRefuse(t, data)
	}
}

package formula_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

func formulaModel() *rgsolve.Problem {
	return &rgsolve.Problem{
		Cost: []float64{1, 0, 0, 0, 2}, Constant: 10,
		ColumnNames: []string{"Oil", "a.b", `2 "in" pipe`, "flow[1,2]", "größe"},
	}
}

// formulaValue returns the objective of p at (2, 3, 5, 7, 11).
func formulaValue(p *rgsolve.Problem) float64 {
	x := mat.NewVecDense(5, []float64{2, 3, 5, 7, 11})
	f := p.Constant + mat.Dot(mat.NewVecDense(5, p.Cost), x)
	if p.Q != nil {
		f += 0.5 * mat.Inner(x, mat.DenseCopyOf(p.Q), x)
	}
	return f + p.Expression.Eval(nil, x.RawVector().Data)
}

var formulaValues = []struct {
	formula string
	want    float64
}{
	{"sum(i=2..n, 100*(x[i]-x[i-1]^2)^2 + (1-x[i])^2)", 100*(1+16+324+1444) + 4 + 16 + 36 + 100},
	{"cost", 34},
	{"cost^2 - COST + n() + N", 34*34 - 34 + 10},
	{`Oil*a.b + "2 ""in"" pipe" + 'flow[1,2]' + größe`, 29},
	{"sum(i=1..1, flow[i,i+1])", 7},
	{"-Oil^2", -4},
	{"Oil^a.b^2", 512},
	{"Oil**-1 * 4", 2},
	{"12/Oil/a.b - 1 - -1 + +1", 3},
	{"12/(Oil/a.b) - (1 - Oil)", 19},
	{"1e1 + .5 + 2. + 1.5E-1", 12.65},
	{"sum(i=1..n, j=i+1..n, x[i]*x[j])", 288},
	{"sum(i=3..2, x[99]) + prod(i=1..0, 0) + prod(i=1..3, x[i])", 31},
	{"max(i=1..n, j=1..i-1, abs(x[i]-x[j]))", 9},
	{"min(Oil, a.b, 4) + MAX(1, Oil) + sum(1, 2)", 7},
	{"sum(i=1..n, if(i > 1 and x[i-1] > 2, x[i], 0))", 23},
	{"sum(i=1..n, if(i = n, 0, x[i+1]))", 26},
	{"if(not Oil >= 3 or log(-Oil) < 1, 1, 2) + (Oil != 2) + (Oil <= 2)", 2},
	{"x[mod(7, n)] + x[(n+1)/2] + x[floor(n/2)]", 11},
	{"log2(4*Oil) + ln(exp(Oil)) + log10(5*Oil) + pow(Oil, 3) + cos(pi) + atan2(0, Oil)", 13},
	{"\xef\xbb\xbf# a remark\r\n  Oil # another\r\n\t+ 1\r\n", 3},
	{"\xff\xfeO\x00i\x00l\x00", 2},
	{"3\u00a0×\u00a0“Oil” − 1", 5},
	{strings.Repeat("Oil+", 50_000) + "0", 100_000},
	{strings.Repeat("1*", 50_000) + "Oil", 2},
}

func TestFormulaValues(t *testing.T) {
	for _, c := range formulaValues {
		p := formulaModel()
		if err := modelfile.SetObjective(t.Context(), p, c.formula); err != nil {
			t.Errorf("%.60s: %v", c.formula, err)
		} else if got := formulaValue(p); !(math.Abs(got-c.want) <= 1e-14*math.Abs(c.want)) {
			t.Errorf("%.60s = %v, want %v", c.formula, got, c.want)
		}
	}
}

func TestFormulaErrors(t *testing.T) {
	for formula, want := range map[string]string{
		" # nothing":                      "1:1: the formula is empty",
		"Oil +\n  größe + oil":            `2:11: there is no column named "oil"; did you mean "Oil"?`,
		"sum(i=1..n, x[i+1])":             "1:13: there is no x[6]",
		"x[0]":                            "1:1: there is no x[0]",
		"x[1.5]":                          "1:3: a subscript must be a whole number",
		"x[Oil]":                          "1:3: a subscript must not depend on a variable",
		"(Oil + 1\n":                      `1:9: expected ")" but found the end`,
		"Oil + * 2":                       "1:7: expected a number",
		"2Oil":                            "1:2: expected an operator",
		"0,5*Oil":                         "decimal point",
		"1.2.3":                           "1:1: \"1.2.3\" is not a finite number",
		"Oil + sqr(2)":                    `1:7: there is no function "sqr"`,
		"log(1, 2)":                       "1:1: log takes 1 argument, not 2",
		"max()":                           "needs arguments",
		"max(i=2..1, x[i])":               "1:1: the range of this max is empty",
		"sum(i=1..2, sum(i=1..2, i))":     "1:17: the index \"i\" is in use",
		"sum(i=1..n, x[i]/(i-1))":         "1:17: the result of \"/\" is undefined",
		"1 < Oil < 2":                     "1:9: comparisons do not chain",
		"'Oil":                            "1:1: this quote is not closed",
		"Oil $ \x1b":                      "1:5: unexpected",
		"sum(i=1..1e12, Oil)":             "1:1: written out, the formula is longer than the limit",
		"sum(i=1..1e5, j=1..i, abs(Oil))": "1:1: written out",
		"sum(i=1e300..1e300, 1)":          "too large",
		strings.Repeat("(", 100_000):      "nested deeper",
		strings.Repeat("-", 100_000):      "nested deeper",
		strings.Repeat("not ", 100_000):   "nested deeper",
		strings.Repeat("2^", 10_000):      "nested deeper",
	} {
		p := formulaModel()
		err := modelfile.SetObjective(t.Context(), p, formula)
		if _, ok := errors.AsType[*modelfile.FormulaError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", formula, err, want)
		}
		if !reflect.DeepEqual(p, formulaModel()) {
			t.Errorf("%.40q changed the problem", formula)
		}
	}
}

func TestAmbiguousNamesInFormulas(t *testing.T) {
	for formula, want := range map[string]float64{
		"cost": math.NaN(), `"cost"`: 2, "cost()": 34, "N": 3, "n": 5,
		"x[1]": math.NaN(), `"x[1]"`: 5, "sum(i=1..1, x[i])": 2, "twin": math.NaN(),
	} {
		p := formulaModel()
		p.ColumnNames = []string{"cost", "N", "x[1]", "twin", "twin"}
		err := modelfile.SetObjective(t.Context(), p, formula)
		if (err != nil) != math.IsNaN(want) || err == nil && formulaValue(p) != want {
			t.Errorf("%s: value %v and error %v, want %v", formula, formulaValue(p), err, want)
		}
	}
}

// setOrRefuse checks that any text gives an error with a place, or an objective that can be evaluated.
func setOrRefuse(t *testing.T, formula string) {
	p := formulaModel()
	err := modelfile.SetObjective(t.Context(), p, formula)
	if err == nil {
		formulaValue(p)
	} else if _, ok := errors.AsType[*modelfile.FormulaError](err); !ok || strings.ContainsAny(err.Error(), "\n\x1b") {
		t.Fatalf("%q: the error is %q", formula, err)
	}
}

func FuzzFormula(f *testing.F) {
	for _, c := range formulaValues {
		f.Add(c.formula[:min(len(c.formula), 100)])
	}
	f.Fuzz(setOrRefuse)
}

func TestDamagedFormulas(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	piece := func() string {
		formula := formulaValues[r.IntN(len(formulaValues))].formula
		return formula[:min(len(formula), 100)]
	}
	for range 10_000 {
		a, b := piece(), piece()
		cut, from := r.IntN(len(a)), r.IntN(len(b))
		setOrRefuse(t, a[:cut]+b[from:min(len(b), from+r.IntN(4))]+a[min(len(a), cut+r.IntN(3)):])
	}
}

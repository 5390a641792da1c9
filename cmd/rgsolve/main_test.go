package main

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The bakery's optimum, as GLPK finds it too.
const bakeryProfit = 3076.885246

const unboundedModel = "Maximize\n up + down\nSubject To\n up - down <= 1\nEnd\n"

// inWorkshop moves the test to a folder of its own that holds a copy of examples/.
func inWorkshop(t *testing.T) {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func get(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// call is a run of the command; the zero value has no input and no environment.
type call struct {
	ctx      context.Context
	stdin    io.Reader
	variable string // the value of rgsolve_options
	byAMPL   bool

	code           int
	stdout, stderr string
}

// run splits line as a shell would and carries it out.
func (c call) run(t *testing.T, line string) call {
	t.Helper()
	args, err := splitOptions(line)
	if err != nil {
		t.Fatal(err)
	}
	if c.ctx == nil {
		c.ctx = t.Context()
	}
	var stdout, stderr strings.Builder
	c.code = run(c.ctx, args, environment{c.stdin, &stdout, &stderr, c.getenv})
	c.stdout, c.stderr = stdout.String(), stderr.String()
	return c
}

func (c call) getenv(name string) string {
	switch {
	case name == amplVariable:
		return c.variable
	case name == "version" && c.byAMPL:
		return "AMPL Version 20240606 (Linux)"
	}
	return ""
}

// expect runs line and demands the exit code.
func expect(t *testing.T, code int, line string) call {
	t.Helper()
	return call{}.run(t, line).exits(t, code)
}

func (c call) exits(t *testing.T, code int) call {
	t.Helper()
	if c.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", c.code, code, c.stdout, c.stderr)
	}
	return c
}

// mentions checks for each phrase, however the blanks in text fall.
func mentions(t *testing.T, text string, phrases ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(squeezed, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}

type answer struct {
	File, Status, Method string
	Objective            *float64
	Iterations           int
	X, Y                 []float64
}

func parse(t *testing.T, line string) (a answer) {
	t.Helper()
	if err := json.Unmarshal([]byte(line), &a); err != nil {
		t.Fatalf("%v in %q", err, line)
	}
	return a
}

func (a answer) reaches(t *testing.T, want float64) answer {
	t.Helper()
	if a.Status != "optimal" || math.Abs(*a.Objective-want) > 1e-6*max(1, math.Abs(want)) {
		t.Fatalf("%s at %v, want optimal at %g", a.Status, a.X, want)
	}
	return a
}

func TestJSONKeys(t *testing.T) {
	inWorkshop(t)
	c := expect(t, exitOptimal, "--json examples/bakery.lp --quiet")
	parse(t, c.stdout).reaches(t, bakeryProfit)
	for key := range strings.FieldsSeq(`status objective method certified iterations function_evaluations gradient_evaluations
		superbasics primal_infeasibility dual_infeasibility seconds x reduced_costs y column_names row_names certificate`) {
		mentions(t, c.stdout, `"`+key+`":`)
	}
	if c.stderr != "" || strings.Count(c.stdout, "\n") != 1 {
		t.Errorf("want one line and no log, got %q and %q", c.stdout, c.stderr)
	}
}

func TestStatuses(t *testing.T) {
	inWorkshop(t)
	put(t, "open.lp", unboundedModel)
	mentions(t, expect(t, exitUnbounded, "open.lp").stdout, "status unbounded", "ray:", "down +")
	mentions(t, expect(t, exitInfeasible, "examples/overbooked.lp").stdout, "status infeasible", "--conflict")
	mentions(t, expect(t, exitLimit, "examples/bakery.lp --iteration-limit 1").stdout, "status iteration-limit")
	mentions(t, expect(t, exitLimit, "examples/bakery.lp --time-limit 1ns").stdout, "status time-limit")
}

func TestRefusalsAreOneLine(t *testing.T) {
	inWorkshop(t)
	put(t, "bad.mps", "NAME\nROWS\n N cost\nCOLUMNS\n x cots 1\nENDATA\n")
	put(t, "bad.txt", "cost +\n  sqr(x[1])")
	const model = " examples/bakery.lp"
	for line, want := range map[string]string{
		"":                                       "no model file given",
		"bad.mps":                                "bad.mps:5:",
		"absent.mps":                             "absent.mps: ",
		"-- --json":                              "--json: ",
		"- -":                                    "only once",
		"--jsno" + model:                         "unknown flag --jsno",
		model + " --method":                      "a value must follow --method",
		"--method simplex" + model:               "for --method: the methods are auto, ",
		"--method dual examples/portfolio.qps":   "method dual",
		"--ranging examples/portfolio.qps":       "linear objective",
		"--time-limit soon" + model:              "want a positive time",
		"--time-limit=-1" + model:                "want a positive time",
		"--time-limit nan" + model:               "want a positive time",
		"--iteration-limit 1.5" + model:          "whole number",
		"--jobs 0" + model:                       "whole number",
		"--optimality-tolerance 1" + model:       "between 0 and 1",
		"--solution=" + model:                    "it is empty",
		"--maximize --minimize" + model:          "exclude each other",
		"--start a --read-basis b" + model:       "exclude each other",
		"--objective 'x[9]'" + model:             "--objective:1:",
		"--objective @bad.txt" + model:           "bad.txt:2:3:",
		"--read-basis absent.bas" + model:        "absent.bas: ",
		"--write-model out.txt" + model:          ".mps, .qps or .lp",
		"--solution a.csv" + model + model:       "takes one model",
		"--no-solve --report a.html" + model:     "nothing to write",
		"--solution a --report ./a" + model:      "the same file",
		"--solution ./bad.mps bad.mps":           "would overwrite the input",
		"--write-model a.lp examples/traffic.nl": "a.lp: ",
	} {
		c := call{}.run(t, line)
		if c.code != exitRefused || c.stdout != "" || strings.Count(c.stderr, "\n") != 1 || !strings.Contains(c.stderr, want) {
			t.Errorf("%s: exit %d with %q and %q, want a refusal with %q", line, c.code, c.stdout, c.stderr, want)
		}
	}
}

func TestFlagsReachTheOptions(t *testing.T) {
	c, err := parseFlags(strings.Fields(`a --method CG --time-limit 1.5 --iteration-limit 1e3 --presolve=false b
		--product-form --interpolate --feasibility-tolerance 1e-9 --optimality-tolerance=1e-8 -q -- -c`))
	if err != nil {
		t.Fatal(err)
	}
	o := c.options
	if o.Method != "cg" || c.timeLimit.Milliseconds() != 1500 || o.IterationLimit != 1000 || !o.NoPresolve || !o.ProductForm ||
		!o.Interpolate || o.FeasibilityTolerance != 1e-9 || o.OptimalityTolerance != 1e-8 || !c.quiet ||
		!slices.Equal(c.models, []string{"a", "b", "-c"}) {
		t.Errorf("%+v", c)
	}
}

func TestChangesToTheModel(t *testing.T) {
	inWorkshop(t)
	put(t, "whole.lp", "Maximize\n x\nSubject To\n 2 x <= 3\nGeneral\n x\nEnd\n")
	put(t, "formula.txt", "\xff\xfe-\x00c\x00o\x00s\x00t\x00\r\x00\n\x00") // UTF-16
	for line, want := range map[string]float64{
		"examples/bakery.lp --minimize":                          420,
		"examples/bakery.lp --minimize --objective @formula.txt": -bakeryProfit,
		"whole.lp --relax":                                       1.5,
	} {
		parse(t, expect(t, exitOptimal, line+" --json").stdout).reaches(t, want)
	}
}

func TestStandardInput(t *testing.T) {
	inWorkshop(t)
	c := call{stdin: strings.NewReader(get(t, "examples/bakery.lp"))}.run(t, "--json -").exits(t, exitOptimal)
	parse(t, c.stdout).reaches(t, bakeryProfit)
}

func TestLimitsCoverABlockedRead(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for status, c := range map[string]call{"time-limit": {stdin: silent}, "interrupted": {stdin: silent, ctx: interrupted}} {
		a := parse(t, c.run(t, "--json --time-limit 5ms -").exits(t, exitLimit).stdout)
		if a.Status != status || a.Objective != nil || a.X != nil {
			t.Errorf("got %+v, want %s and no point", a, status)
		}
	}
}

func TestSeveralModels(t *testing.T) {
	inWorkshop(t)
	put(t, "open.lp", unboundedModel)
	const models = " examples/bakery.lp open.lp absent.lp examples/overbooked.lp"
	c := expect(t, exitUnbounded, "--jobs 3"+models)
	mentions(t, c.stdout, "bakery.lp optimal 3076.88524", "open.lp unbounded", "absent.lp refused", "overbooked.lp infeasible")
	mentions(t, c.stderr, "absent.lp: ", "[4/4]")

	var files []string
	for line := range strings.Lines(expect(t, exitRefused, "--json --jobs 4 absent.mps"+models).stdout) {
		files = append(files, parse(t, line).File)
	}
	if want := []string{"examples/bakery.lp", "open.lp", "examples/overbooked.lp"}; !slices.Equal(files, want) {
		t.Errorf("results came for %v, want %v", files, want)
	}
}

func TestHelp(t *testing.T) {
	text := expect(t, exitOptimal, "--help").stdout
	for _, name := range flagNames() {
		mentions(t, text, "-"+name)
	}
	lines := strings.Split(text, "\n")
	if len(lines) > 66 || slices.ContainsFunc(lines, func(line string) bool { return len(line) > 80 }) {
		t.Error("the help does not fit in 66 lines of 80 columns")
	}
	mentions(t, expect(t, exitOptimal, "-v").stdout, "rgsolve "+version)
}

package main

import (
	"os"
	"strings"
	"testing"
)

// stub is: optimize 2a + 3b with a + b ≤ 4, a ≥ 1 and b ≥ 0. It takes the sense,
// 0 or 1, and the row's bounds.
func stub(sense, row string) string {
	return "g3 1 1 0\n 2 1 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 2 2\n 0 0\n 0 0 0 0 0\n" +
		"C0\nn0\nO0 " + sense + "\nn0\nr\n" + row + "\nb\n2 1\n2 0\nk1\n1\nJ0 2\n0 1\n1 1\nG0 2\n0 2\n1 3\n"
}

func TestAMPLProtocol(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ model, line, variable, want string }{
		{stub("0", "1 4"), "m -AMPL", "", "Options 3 1 1 0 1 1 2 2 0 1 0 objno 0 0"},
		{stub("1", "1 4"), "m.nl -AMPL", "", "Options 3 1 1 0 1 1 2 2 3 1 3 objno 0 0"},
		{stub("0", "1 0.5"), "m -AMPL", "", "objno 0 200"},
		{stub("1", "2 4"), "m -AMPL", "", "objno 0 300"},
		{stub("1", "1 4"), "m -AMPL", "time_limit=1ns", "Options 3 1 1 0 1 0 2 0 objno 0 472"},
		{stub("1", "1 4"), "m -AMPL time_limit=60", "time_limit=1ns", "objno 0 0"},
	} {
		put(t, "m.nl", c.model)
		if ran := (call{variable: c.variable}).run(t, c.line).exits(t, exitOptimal); ran.stdout+ran.stderr != "" {
			t.Errorf("%s printed %s%s", c.line, ran.stdout, ran.stderr)
		}
		mentions(t, get(t, "m.sol"), "rgsolve "+version+": ", c.want)
	}
	mentions(t, expect(t, exitOptimal, "m -AMPL outlev=1").stdout, ": optimal objective 11")
}

func TestAMPLOptions(t *testing.T) {
	c, err := parseAMPL([]string{"m", "-AMPL", "presolve=0", "report=my page.html"},
		`method = cg Iterations_Limit 7 outlev=2 solution="my plan.csv" feasibility_tolerance =1e-8 superbasics_limit= 500`)
	if err != nil {
		t.Fatal(err)
	}
	o := c.options
	if o.Method != "cg" || o.IterationLimit != 7 || !o.NoPresolve || o.FeasibilityTolerance != 1e-8 ||
		c.quiet || !c.verbose || c.solution != "my plan.csv" || c.report != "my page.html" {
		t.Errorf("%+v", c)
	}
}

func TestAMPLQuotes(t *testing.T) {
	for _, c := range []struct{ client, arg, variable, want string }{
		{"JuMP", `solution="out.csv"`, "", "out.csv"},
		{"JuMP", `solution="o'brien's out.csv"`, "", "o'brien's out.csv"},
		{"Pyomo", "solution=o'brien.csv", "solution=o'brien.csv", "o'brien.csv"},
		{"Pyomo", "solution=my out.csv", `solution="my out.csv"`, "my out.csv"},
		{"Pyomo", `solution=my "a=b".csv`, `solution="my "a=b".csv"`, `my "a=b".csv`},
		{"AMPL", "outlev=0", `solution='o''brien 2.csv' outlev=1`, "o'brien 2.csv"},
		{"AMPL", "outlev=0", `solution = "my out.csv"`, "my out.csv"},
		{"a person", `outlev=0 solution="my out.csv"`, "", "my out.csv"},
	} {
		got, err := parseAMPL([]string{"m", "-AMPL", c.arg, `method="dual"`}, c.variable)
		if err != nil {
			t.Errorf("%s with %s: %v", c.client, c.arg, err)
		} else if got.solution != c.want || got.options.Method != "dual" {
			t.Errorf("%s with %s: got %q and %q", c.client, c.arg, got.solution, got.options.Method)
		}
	}
}

func TestAMPLSuffixes(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "m.nl", stub("1", "1 4"))
	expect(t, exitOptimal, "m -AMPL")
	mentions(t, get(t, "m.sol"), "sstatus 0 3 1 1 suffix 1 1 8 0 0 sstatus 0 4",
		"lower_bound_duals 0 -1 1 0", "upper_bound_duals 0 0 1 0", "rc 0 -1 1 0")
	call{byAMPL: true}.run(t, "m -AMPL").exits(t, exitOptimal)
	if sol := get(t, "m.sol"); strings.Contains(sol, "\nrc\n") {
		t.Errorf("AMPL is sent its own suffix:\n%s", sol)
	}
}

func TestAMPLStatusesStartWarm(t *testing.T) {
	t.Chdir(t.TempDir())
	// Without an objective every vertex is optimal, so the solve ends where it starts.
	put(t, "m.nl", stub("1", "1 4")+"S0 2 sstatus\n0 3\n1 1\nS1 1 sstatus\n0 4\n")
	expect(t, exitOptimal, "m -AMPL objno=0")
	mentions(t, get(t, "m.sol"), "0 iterations", "1 1 2 2 0 1 3 objno -1 0")
	put(t, "start.txt", "1 0")
	expect(t, exitOptimal, "m -AMPL objno=0 start=start.txt")
	mentions(t, get(t, "m.sol"), "1 1 2 2 0 1 0 objno -1 0")
}

func TestAMPLWithoutClient(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "m.nl", stub("1", "1 4"))
	mentions(t, expect(t, exitOptimal, "-=").stdout, "time_limit stop", "objno the", "wantsol without")
	mentions(t, expect(t, exitOptimal, "-?").stdout, "-s write")
	shown := expect(t, exitOptimal, "m wantsol=14").stdout
	if got := strings.Join(strings.Fields(shown), " "); got != "variable value x1 1 x2 3 constraint dual value r1 3" {
		t.Errorf("got %s", got)
	}
	if _, err := os.Stat("m.sol"); err == nil {
		t.Error("a .sol file was written unasked")
	}
	ran := expect(t, exitOptimal, "-s m.nl version timing=2")
	mentions(t, ran.stdout, banner(), "optimal objective 11")
	mentions(t, ran.stderr, "times: read")
	mentions(t, get(t, "m.sol"), "objno 0 0")
}

func TestOrdinaryLinesAreNotAMPL(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "method=cg", "")
	for _, line := range []string{"", "-v", "m.lp --objective -s", "m.lp --method=cg", "n=1.lp n=2.lp", "m.lp method=cg"} {
		if isAMPL(strings.Fields(line)) {
			t.Errorf("%q is taken for the protocol", line)
		}
	}
}

func TestAMPLRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "m.nl", stub("0", "1 4"))
	put(t, "sets.nl", stub("0", "1 4")+"S4 1 sosno\n0 1\n")
	for line, want := range map[string]string{
		"-AMPL":                   "no model",
		"absent -AMPL":            "absent.nl: ",
		"sets -AMPL":              "SOS",
		"m -AMPL mipgap=-1":       "0 or more",
		"m -AMPL colour=red":      "colour=red: there is no such option",
		"m -AMPL method outlev=1": "method needs a value",
		"m -AMPL objno=2":         "m.nl:2: there is no objective 2",
		"m -AMPL wantsol=16":      "from 0 to 15",
		"m -AMPL json=1":          "no such option",
		`m -AMPL "method='cg"`:    "not closed",
		"m -AMPL method=best":     "the methods are",
	} {
		mentions(t, expect(t, exitRefused, line).stderr, want)
	}
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("a refusal left files: %v", entries)
	}
}

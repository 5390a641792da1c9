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
		{stub("1", "1 4"), "m -AMPL", "time_limit=1ns", "Options 3 1 1 0 1 0 2 0 objno 0 401"},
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

func TestAMPLRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "m.nl", stub("0", "1 4"))
	put(t, "whole.nl", strings.Replace(stub("0", "1 4"), " 0 0 0 0 0\n 2 2", " 0 1 0 0 0\n 2 2", 1))
	for line, want := range map[string]string{
		"-AMPL":                   "no model",
		"absent -AMPL":            "absent.nl: ",
		"whole -AMPL":             "integer",
		"m -AMPL colour=red":      "colour=red: there is no such option",
		"m -AMPL method outlev=1": "method needs a value",
		"m -AMPL method=best":     "the methods are",
	} {
		mentions(t, expect(t, exitRefused, line).stderr, want)
	}
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("a refusal left files: %v", entries)
	}
}

package main

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rgsolve/rgsolve"
)

// The optima of the examples: the first as GLPK finds it, and the second by enumeration.
const depotsCost, generatorsCost = 870, 13642.8

// splitModel is a knapsack that no relaxation settles. Its optimum is 3009, as GLPK finds.
const splitModel = `Maximize
 541 a + 617 b + 733 c + 389 d + 467 e + 911 f + 823 g + 359 h + 677 i + 563 j
Subject To
 311 a + 173 b + 457 c + 101 d + 359 e + 419 f + 227 g + 281 h + 139 i + 397 j <= 1432
 229 a + 443 b + 277 c + 283 d + 107 e + 491 f + 593 g + 79 h + 541 i + 163 j <= 1603
Binaries
 a b c d e f g h i j
End
`

func TestIntegerFlagsReachTheOptions(t *testing.T) {
	c, err := parseFlags(strings.Fields("a --gap 0 --node-limit 1e3 --assume-convex"))
	if o := c.options; err != nil || !(o.Gap > 0 && o.Gap <= 1e-9) || o.NodeLimit != 1000 || !o.AssumeConvex {
		t.Errorf("%+v, %v", o, err)
	}
	c, err = parseAMPL([]string{"m", "-AMPL", "assume_convex=1"}, "mipgap=0.02 nodelim 5")
	if o := c.options; err != nil || o.Gap != 0.02 || o.NodeLimit != 5 || !o.AssumeConvex {
		t.Errorf("%+v, %v", o, err)
	}
}

func TestIntegerRefusals(t *testing.T) {
	inWorkshop(t)
	for flags, want := range map[string]string{
		"--gap -1": "0 or more", "--gap nan": "0 or more", "--gap 1%": "0.01 for 1%", "--node-limit 0": "1 or more",
		"--ranging": "without integer variables", "--multistart 3": "without integer variables",
	} {
		mentions(t, expect(t, exitRefused, "examples/depots.lp "+flags).stderr, want)
	}
}

func TestIntegersSurviveConversion(t *testing.T) {
	inWorkshop(t)
	for _, path := range []string{"m.mps", "m.qps", "m.lp"} {
		expect(t, exitOptimal, "examples/generators.nl --no-solve --write-model "+path)
		parse(t, expect(t, exitOptimal, path+" --json --gap 0").stdout).reaches(t, generatorsCost)
	}
}

func TestEverySavedPointIsAFirstIncumbent(t *testing.T) {
	inWorkshop(t)
	put(t, "m.lp", splitModel)
	for save, load := range map[string]string{
		"--solution s.txt": "--start s.txt", "--solution s.csv": "--start s.csv", "--solution s.json": "--start s.json",
		"--write-state a.state": "--start a.state", "--write-state b.state": "--read-basis b.state",
	} {
		best := parse(t, expect(t, exitOptimal, "m.lp --json "+save).stdout).reaches(t, 3009)
		log := expect(t, exitLimit, "m.lp --node-limit 1 "+load).stderr
		if strings.Count(log, "*") != 1 || !strings.Contains(log, " 3009*") {
			t.Errorf("%s does not begin with %v:\n%s", load, best.X, log)
		}
	}
}

func TestEndsOfASearch(t *testing.T) {
	inWorkshop(t)
	put(t, "m.lp", splitModel)
	mentions(t, expect(t, exitLimit, "m.lp --node-limit 1").stdout, "(2 rows, 10 integer columns) status node-limit", "nodes 1 ")
	mentions(t, expect(t, exitUnproved, "m.lp --json --objective 'cost + sin(9*a)'").stdout, `"status":"feasible"`, `"bound":null,"gap":null`)
	none := expect(t, exitInfeasible, "m.lp --constraint 'sin(3*a) + sin(3*b) = 1.5'").stdout
	if mentions(t, none, "locally-infeasible (the search found no feasible point"); strings.Contains(none, "violated") {
		t.Errorf("a search has no point of least violation:\n%s", none)
	}
	odd := expect(t, exitInfeasible, "m.lp --conflict --constraint '2*a + 2*b = 1' --report m.html")
	mentions(t, odd.stdout, "no point with whole values", "Run with --relax")
	mentions(t, odd.stderr, "no conflict is listed")
	if page := get(t, "m.html"); strings.Contains(page, "Proof of infeasibility") {
		t.Errorf("the report shows a certificate that does not exist:\n%s", page)
	}
}

func TestSeveralModelsWithIntegers(t *testing.T) {
	inWorkshop(t)
	table := expect(t, exitOptimal, "--gap 0 examples/bakery.lp examples/depots.lp").stdout
	mentions(t, table, "seconds bound gap nodes", "- - - examples/depots.lp optimal 870 6 12", " 870 0% ")
}

func TestAMPLWithIntegers(t *testing.T) {
	inWorkshop(t)
	expect(t, exitOptimal, "examples/generators -AMPL mipgap=0")
	mentions(t, get(t, "examples/generators.sol"), "optimal objective 13642.8 (minimize) bound 13642.", " 1 1 0 0 4 objno 0 0")
}

func TestProgressOfASearch(t *testing.T) {
	style, nan := searchStyle(), math.NaN()
	p := rgsolve.Progress{Phase: "search", Objective: -1234567.8, Bound: -1246913.5, Gap: 0.01, Nodes: 123456, NewIncumbent: true}
	mentions(t, style.logHeading()+"\n"+style.logLine(p, time.Second),
		"phase nodes incumbent bound gap seconds search 123456 -1234567.8* -1246913.5 1% 1.00")
	for want, p := range map[string]rgsolve.Progress{
		"1.0s  search  best -1234568  bound -1246914  gap 1%  nodes 123456": p,
		"1.0s  cuts  best -  bound 5  gap -  nodes 0":                       {Phase: "cuts", Objective: nan, Bound: 5, Gap: nan},
		"1.0s  presolve": {Phase: "presolve", Objective: nan, Bound: nan, Gap: nan},
	} {
		if got := style.liveLine(p, time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

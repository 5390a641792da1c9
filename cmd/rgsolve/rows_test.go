package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

const discModel = "Maximize\n x + y\nSubject To\n disc: [ x^2 + y^2 ] <= 2\n band: x - y <= 1\nEnd\n"

// discStub is: optimize a + b with a² + b² ≤ 2. It takes the sense, 0 or 1, and the bounds of a.
func discStub(sense, bounds string) string {
	return "g3 1 1 0\n 2 1 1 0 0\n 1 0\n 0 0\n 2 0 0\n 0 0 0 1\n 0 0 0 0 0\n 2 2\n 0 0\n 0 0 0 0 0\n" +
		"C0\no0\no5\nv0\nn2\no5\nv1\nn2\nO0 " + sense + "\nn0\nr\n1 2\nb\n" + bounds + "\n3\nk1\n1\nJ0 2\n0 0\n1 0\nG0 2\n0 1\n1 1\n"
}

func TestConstraintFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "disc.lp", discModel)
	put(t, "cap.txt", "cap:\r\n  exp(x) <= 1 # so x is 0\r\n")
	for flags, want := range map[string]float64{
		"":                      2,
		"--constraint @cap.txt": math.Sqrt2,
		"--constraint 'y^2 <= 0.25' --constraint @cap.txt": 0.5,
		"--constraint 'cost <= 1' --objective '2*x + y'":   2, // cost is the file's own
	} {
		parse(t, expect(t, exitOptimal, "disc.lp --json "+flags).stdout).reaches(t, want)
	}
	for flags, want := range map[string]string{
		"--constraint=":                                  "it is empty",
		"--constraint x":                                 "--constraint:1:2: expected <=",
		"--constraint x<=1 --constraint z<=1":            "--constraint number 2:1:1: there is no column",
		"--constraint @absent.txt":                       "absent.txt: ",
		"--constraint @cap.txt --solution cap.txt":       "would overwrite the input",
		"--constraint @cap.txt --write-model result.mps": `cannot hold row "cap"`,
		"--ranging":       "linear rows",
		"--method newton": "it takes linear rows only",
	} {
		mentions(t, expect(t, exitRefused, "disc.lp -q "+flags).stderr, want)
	}
}

func TestFilesOfAModelWithNonlinearRows(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "disc.lp", discModel)
	cold := parse(t, expect(t, exitOptimal, "disc.lp --json --write-model disc.mps --write-state disc.state --report disc.html").stdout).reaches(t, 2)
	mentions(t, get(t, "disc.state"), fmt.Sprint(`row "disc" upper `, cold.Y[0]))
	mentions(t, get(t, "disc.html"), "Jacobian of the rows", "4 nonzeros")
	warm := parse(t, expect(t, exitOptimal, "disc.mps --json --read-basis disc.state").stdout).reaches(t, 2)
	if warm.Iterations > 2 {
		t.Errorf("%d iterations from the optimum", warm.Iterations)
	}
}

func TestLocallyInfeasible(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "far.lp", strings.Replace(discModel, "End", "Bounds\n x >= 2\nEnd", 1))
	summary := expect(t, exitInfeasible, "far.lp --conflict --solution far.csv --report far.html").stdout
	mentions(t, summary, "status locally-infeasible", "These rows are violated most: row activity lower upper violation disc ")
	if strings.Contains(summary, "objective") || strings.Count(summary, "\n") > 30 {
		t.Errorf("want no objective and a short list of phases in:\n%s", summary)
	}
	mentions(t, get(t, "far.csv"), "objective,,locally-infeasible,,")
	mentions(t, get(t, "far.html"), `<span class="locally-infeasible">`, "Violated rows", "<td>disc")

	line := expect(t, exitInfeasible, "far.lp --json --solution far.txt").stdout
	mentions(t, get(t, "far.txt"), "status locally-infeasible objective -")
	var more struct {
		Rows []struct {
			Index     int
			Name      string
			Violation float64
		} `json:"violated_rows"`
	}
	if err := json.Unmarshal([]byte(line), &more); err != nil {
		t.Fatal(err)
	}
	a := parse(t, line)
	if a.Status != "locally-infeasible" || a.Objective != nil || a.Y != nil || len(more.Rows) == 0 {
		t.Fatalf("got %s", line)
	}
	if worst := more.Rows[0]; worst.Index != 0 || worst.Name != "disc" || math.Abs(a.X[0]*a.X[0]+a.X[1]*a.X[1]-2-worst.Violation) > 1e-9 {
		t.Errorf("the worst row at %v is %+v", a.X, worst)
	}

	put(t, "m.nl", discStub("0", "2 2"))
	expect(t, exitOptimal, "m -AMPL")
	mentions(t, get(t, "m.sol"), "locally-infeasible", "r1 is violated by 2", "objno 0 201")
}

func TestAMPLDualOfANonlinearRow(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		sense, option string
		want          float64
	}{{"0", "", -0.5}, {"1", "", 0.5}, {"1", "constraint=x1*x2<=9", 0.5}} {
		put(t, "m.nl", discStub(c.sense, "3"))
		expect(t, exitOptimal, "m -AMPL "+c.option)
		sol := get(t, "m.sol")
		mentions(t, sol, "objno 0 0", "suffix 1 1 8 0 0 sstatus 0 4") // the client's one row, whatever has been added
		var dual float64
		_, numbers, _ := strings.Cut(sol, "Options\n3\n1\n1\n0\n1\n1\n2\n2\n")
		if _, err := fmt.Sscan(numbers, &dual); err != nil || math.Abs(dual-c.want) > 1e-5 {
			t.Errorf("want the dual %v in:\n%s", c.want, sol)
		}
	}
}

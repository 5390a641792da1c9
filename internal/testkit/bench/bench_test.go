package main

import (
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for a solver, whose optimum is the
// model's text followed by the digits given.
func TestMain(m *testing.M) {
	if len(os.Args) > 3 && os.Args[1] == "pretend" {
		model, _ := os.ReadFile(os.Args[len(os.Args)-1])
		fmt.Printf(`{"status":"optimal","objective":%s%s}`, model, os.Args[2])
		return
	}
	os.Exit(m.Run())
}

func TestRun(t *testing.T) {
	folder := t.TempDir()
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write([]byte("17"))
	z.Close()
	for name, data := range map[string][]byte{"a.mps.gz": zipped.Bytes(), "b.lp": []byte("23"), "notes.txt": nil} {
		if err := os.WriteFile(filepath.Join(folder, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	svg, pretend := filepath.Join(folder, "profile.svg"), os.Args[0]+" pretend "
	var out strings.Builder
	err := run(t.Context(), []string{"-repeat", "1", "-svg", svg, "-title", "a < b & c", "-rgsolve", pretend + ".5",
		"-peer", "same=" + pretend + ".5 {}", "-peer", "off=" + pretend + ".6 {}", folder}, &out)
	if err == nil || !strings.Contains(err.Error(), "disagree on 2 of 2") {
		t.Errorf("got error %v", err)
	}
	words := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{"a.mps 17.5", "off says 23.6", "same 2/2", "off 0/2 30.0000"} {
		if !strings.Contains(words, want) {
			t.Errorf("%q is missing from:\n%s", want, &out)
		}
	}
	picture, _ := os.ReadFile(svg)
	var drawn struct {
		Labels []string `xml:"text"`
	}
	if err := xml.Unmarshal(picture, &drawn); err != nil || !slices.Contains(drawn.Labels, "same") || !slices.Contains(drawn.Labels, "a < b & c") {
		t.Errorf("the profile lacks its title or a peer: %q, %v", drawn.Labels, err)
	}
}

func TestATieFavoursNobody(t *testing.T) {
	runs := []result{{objective: 1}, {objective: 2}, {objective: math.NaN()}}
	if got := settle(runs, 1e-6); !math.IsNaN(got) || !runs[0].disputed || !runs[1].disputed || runs[2].disputed {
		t.Errorf("got %g and %+v", got, runs)
	}
}

func TestShiftedMean(t *testing.T) {
	if got := shiftedMean([]float64{1, 7}, 1); math.Abs(got-3) > 1e-12 {
		t.Errorf("got %g, want √(2·8) − 1", got)
	}
}

func TestProfile(t *testing.T) {
	runs := [][]result{
		{{seconds: 1}, {seconds: 2}},
		{{seconds: 6}, {seconds: 2}},
		{{seconds: 5}, {seconds: 1, objective: math.NaN()}},
		{{seconds: 1, disputed: true}, {seconds: 9}},
	}
	want := []step{{1, 50}, {3, 75}, {4, 75}}
	if got := staircase(ratios(runs, 0), len(runs), 4); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestKnownOutputs(t *testing.T) {
	s := solver{patterns: knownPatterns}
	for output, want := range map[string]string{
		"Optimal objective -4.5 - 7 iterations":                     "-4.5",
		"Model status        : Optimal\nObjective value     :  2e1": "20",
		"Model status        : Time limit\nObjective value     : 2": "NaN",
		"0: obj = 1\n9: obj =  -3 inf = 0\nOPTIMAL LP SOLUTION":     "-3",
		`{"status":"stalled","objective":1}`:                        "NaN",
	} {
		if got := fmt.Sprint(s.optimum([]byte(output))); got != want {
			t.Errorf("%q gives %s, want %s", output, got, want)
		}
	}
}

package main

import (
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rgsolve/rgsolve"
)

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	inWorkshop(t)
	const name, path = "a\u009b[2J", "a\x1b[2J" // two ways to clear the screen
	put(t, "a.mps", "NAME\nROWS\n N c\n G "+name+"\nCOLUMNS\n "+name+" c 1 "+name+" 1\nRHS\n r "+name+" 2\nENDATA\n")
	for _, line := range []string{"a.mps", "a.mps --ranging", "a.mps --maximize", "a.mps --json", path, "--" + path, "a.mps " + path} {
		c := call{}.run(t, line)
		all := c.stdout + c.stderr
		if strings.ContainsAny(all, "\x1b\u009b") || !strings.Contains(all, "b[2J") {
			t.Errorf("%q printed %q", line, all)
		}
	}
}

// watched returns what a screen of the given width receives in 2.5 s of a solve.
func watched(t *testing.T, width int) (output string) {
	synctest.Test(t, func(*testing.T) {
		var screen strings.Builder
		c := &command{config: &config{jobs: 1, models: []string{"a"}}, console: &console{w: &screen, width: func() int { return width }}}
		w, options := c.watch("a"), new(rgsolve.Options)
		w.attach(options)
		for k := range 250 {
			options.Progress(rgsolve.Progress{Phase: "bfgs", Iteration: k + 1, Objective: 1.5, Infeasibility: 0.25, Superbasics: 7})
			if k == 120 {
				options.Logger.With("rows", 2).Info("stage", "columns", 3)
			}
			time.Sleep(10*time.Millisecond + time.Microsecond)
		}
		w.stop()
		output = screen.String()
	})
	return output
}

func TestPlainLog(t *testing.T) {
	log := watched(t, 0)
	mentions(t, log, "phase iteration objective", "bfgs 1 1.5 0.25 7 0.00 bfgs 100 1.5 0.25 7 1.00 stage: columns 3, rows 2 bfgs 200")
	if strings.Contains(log, "\r") || strings.Count(log, "\n") != 5 {
		t.Errorf("%q", log)
	}
}

func TestLiveLine(t *testing.T) {
	mentions(t, watched(t, 80), "2.0s bfgs it 200 obj 1.5 infeas 0.25 super 7")

	// Play the output on a narrow screen: only the message may be left.
	const width = 30
	var left []string
	for line := range strings.SplitSeq(watched(t, width), "\n") {
		cells := []byte(strings.Repeat(" ", width))
		for text := range strings.SplitSeq(line, "\r") {
			if len(text) >= width {
				t.Fatalf("%q would wrap", text)
			}
			copy(cells, text)
		}
		left = append(left, strings.TrimSpace(string(cells)))
	}
	if got := strings.Join(left, "|"); got != "stage: columns 3, rows 2|" {
		t.Errorf("the screen is left with %q", got)
	}
}

func TestQuietCostsTheSolverNothing(t *testing.T) {
	c, options := &command{config: &config{quiet: true}, console: newConsole(io.Discard)}, new(rgsolve.Options)
	c.watch("a").attach(options)
	if options.Progress != nil || options.Logger != nil {
		t.Error("a quiet run has a progress callback or a logger")
	}
}

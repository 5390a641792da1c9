package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

// solveAll solves several models, c.jobs at a time, and prints their results in
// the order given. The exit code is that of the first that was not optimal.
func (c *command) solveAll(ctx context.Context) int {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	outcomes := c.startJobs(ctx)

	code, lines := exitOptimal, []string{"model\tstatus\tobjective\trows\tcolumns\tmethod\titerations\tseconds"}
	searches := []string{"\tbound\tgap\tnodes"}
	var err error
	for k, ready := range outcomes {
		o := <-ready
		code = cmp.Or(code, o.code)
		lines = append(lines, tableLine(displayName(c.models[k]), o.solution))
		searches = append(searches, searchCells(o.solution))
		if c.json && o.solution != nil && err == nil {
			c.console.aside(func() { err = solfile.WriteResult(c.stdout, o.solution) })
			if err != nil {
				cancel() // nobody would see the other results
			}
		}
	}
	if !c.json {
		err = writeTable(c.stdout, lines, searches)
	}
	if err != nil {
		return c.console.fail(err)
	}
	return code
}

// writeTable ends each line with its search's cells, if any model has had a search.
func writeTable(w io.Writer, lines, searches []string) error {
	wide := slices.ContainsFunc(searches[1:], func(cells string) bool { return cells != noSearch })
	return writeAligned(w, func(w io.Writer) {
		for k, line := range lines {
			if wide {
				line += searches[k]
			}
			fmt.Fprintln(w, line)
		}
	})
}

const noSearch = "\t-\t-\t-"

func searchCells(s *solfile.Solution) string {
	if s == nil || s.Result == nil || s.Integers() == 0 {
		return noSearch
	}
	r := s.Result
	return fmt.Sprintf("\t%s\t%s\t%d", solfile.Rounded(r.Bound, objectiveDigits), solfile.Percent(r.Gap), r.Nodes)
}

// startJobs returns a channel for each model, on which its outcome will arrive.
func (c *command) startJobs(ctx context.Context) []chan outcome {
	outcomes := make([]chan outcome, len(c.models))
	for k := range outcomes {
		outcomes[k] = make(chan outcome, 1)
	}
	var started, finished atomic.Int32
	for range min(c.jobs, len(c.models)) {
		go func() {
			for k := int(started.Add(1)) - 1; k < len(c.models); k = int(started.Add(1)) - 1 {
				o := c.solve(ctx, c.models[k])
				if done := finished.Add(1); !c.quiet && ctx.Err() == nil {
					c.console.line(fmt.Sprintf("[%d/%d] %s: %s", done, len(c.models), displayName(c.models[k]), verdict(o.solution)))
				}
				outcomes[k] <- o
			}
		}()
	}
	return outcomes
}

func verdict(s *solfile.Solution) string {
	switch {
	case s == nil:
		return "refused"
	case s.Result == nil:
		return "read"
	}
	return string(s.Result.Status)
}

func tableLine(name string, s *solfile.Solution) string {
	line := solfile.Printable(name) + "\t" + verdict(s)
	if s == nil {
		return line + "\t-\t-\t-\t-\t-\t-"
	}
	m, n := s.Problem.Dims()
	r := s.Result
	if r == nil {
		return fmt.Sprintf("%s\t-\t%d\t%d\t-\t-\t-", line, m, n)
	}
	return fmt.Sprintf("%s\t%s\t%d\t%d\t%s\t%d\t%.3f", line,
		solfile.Rounded(r.Objective, objectiveDigits), m, n, cmp.Or(r.Method, "-"), r.Iterations, r.Elapsed.Seconds())
}

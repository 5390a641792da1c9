package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/report"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

// outcome is what became of one model. Its errors have been reported.
type outcome struct {
	solution *solfile.Solution // nil if refused; its Result is nil under --no-solve
	code     int
	unsaved  bool          // a file that was asked for could not be written
	reading  time.Duration // the part of the result's time that went on input
}

// solveOne solves the only model and prints its result.
func (c *command) solveOne(ctx context.Context) int {
	o := c.solve(ctx, c.models[0])
	if o.solution == nil {
		return o.code
	}
	write := writeSummary
	if c.json {
		write = solfile.WriteResult
	}
	if err := write(c.stdout, o.solution); err != nil {
		return c.console.fail(err)
	}
	return o.code
}

// solve reads the model at path, solves it and writes the files asked for.
func (c *command) solve(ctx context.Context, path string) outcome {
	if c.timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.timeLimit)
		defer cancel()
	}
	watch := c.watch(displayName(path))
	s, reading, err := c.loadAndSolve(ctx, path, watch)
	watch.stop()
	if s == nil {
		return outcome{code: c.console.fail(err)}
	}
	if err != nil {
		c.console.fail(err)
	}
	if s.Result == nil {
		return outcome{solution: s}
	}
	c.warnIfUnexplained(s)
	if !c.saveResults(s, watch.trace) {
		return outcome{solution: s, code: exitFailed, unsaved: true, reading: reading}
	}
	return outcome{solution: s, code: statusCode(s.Result.Status), reading: reading}
}

// warnIfUnexplained says why the ranges or the conflict that were asked for are missing.
func (c *command) warnIfUnexplained(s *solfile.Solution) {
	switch r := s.Result; {
	case c.options.Ranging && r.Status == rgsolve.Optimal && r.Ranging == nil:
		c.console.warn(s.File + ": the run was stopped before the ranges were found")
	case c.options.Conflict && s.InfeasibleBySearch():
		c.console.warn(s.File + ": no conflict is listed, since the proof rests on the integer variables")
	}
}

// loadAndSolve returns no solution if the model is refused, and both a solution
// and an error if the solve failed on the way.
func (c *command) loadAndSolve(ctx context.Context, path string, watch *watcher) (s *solfile.Solution, reading time.Duration, err error) {
	began := time.Now()
	in, err := c.load(ctx, path)
	reading = time.Since(began)
	s = &solfile.Solution{File: displayName(path), Problem: in.problem}
	if status, halted := haltStatus(err); halted {
		nan := math.NaN()
		s.Problem = new(rgsolve.Problem)
		s.Result = &rgsolve.Result{
			Status: status, Objective: nan, PrimalInfeasibility: nan, DualInfeasibility: nan, Elapsed: reading,
		}
		return s, reading, nil
	}
	if err == nil {
		err = save(c.writeModel, func(w io.Writer) error { return modelWriter(c.writeModel)(w, in.problem) })
	}
	if err != nil {
		return nil, reading, err
	}
	if c.noSolve {
		return s, reading, nil
	}

	options := c.options
	options.WarmStart = in.warmStart
	hasIntegers := s.Integers() > 0
	if hasIntegers {
		watch.expectSearch()
	}
	if c.report != "" {
		watch.trace = &report.Trace{Search: hasIntegers}
	}
	watch.attach(&options)
	if s.Result, err = rgsolve.Solve(ctx, in.problem, &options); err != nil {
		err = fmt.Errorf("%s: %w", s.File, err)
	}
	if s.Result == nil {
		return nil, reading, err
	}
	watch.conclude(s.Result)
	s.Result.Elapsed = time.Since(began) // reading counts, as it does for the time limit
	return s, reading, err
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/modelfile"
)

// standardInput is the model's path that stands for it.
const standardInput = "-"

// input is a model with the changes and the start that the flags ask for.
type input struct {
	problem   *rgsolve.Problem
	warmStart *rgsolve.WarmStart
}

// load reads the model at path. It gives up when ctx ends, even while the read
// is blocked on a pipe.
func (c *command) load(ctx context.Context, path string) (input, error) {
	var in input
	done := make(chan error, 1)
	go func() { done <- c.read(ctx, path, &in) }()
	select {
	case err := <-done:
		return in, err
	case <-ctx.Done():
		return input{}, ctx.Err()
	}
}

func (c *command) read(ctx context.Context, path string, in *input) (err error) {
	options := &modelfile.Options{Relax: c.relax, Warn: c.console.warn}
	switch {
	case c.ampl != nil:
		*in, err = c.readStub(ctx, path)
	case path == standardInput:
		in.problem, err = modelfile.Read(ctx, c.stdin, displayName(path), options)
	default:
		in.problem, err = modelfile.ReadFile(ctx, path, options)
	}
	if err != nil {
		return err
	}
	p := in.problem
	if err := c.applyFormulas(ctx, p); err != nil {
		return err
	}
	if c.maximize || c.minimize {
		p.Maximize = c.maximize
	}
	switch {
	case c.start != "":
		in.warmStart = nil // the statuses in a stub would overrule it
		return withFile(c.start, func(f *os.File) (err error) {
			p.Start, err = modelfile.ReadStart(f, c.start, p)
			return err
		})
	case c.readBasis != "":
		return withFile(c.readBasis, func(f *os.File) (err error) {
			in.warmStart, err = modelfile.ReadWarmStart(f, c.readBasis, p, options)
			return err
		})
	}
	return nil
}

// applyFormulas adds the constraints first, so that cost means the file's own objective in them too.
func (c *config) applyFormulas(ctx context.Context, p *rgsolve.Problem) error {
	for k, argument := range c.constraints {
		flag := "--constraint"
		if len(c.constraints) > 1 {
			flag = fmt.Sprintf("--constraint number %d", k+1)
		}
		if err := withFormula(ctx, flag, argument, p, modelfile.AddConstraint); err != nil {
			return err
		}
	}
	if c.objective == "" {
		return nil
	}
	return withFormula(ctx, "--objective", c.objective, p, modelfile.SetObjective)
}

// formulaFile returns the file that a flag's argument names in place of a formula.
func formulaFile(argument string) (path string, ok bool) { return strings.CutPrefix(argument, "@") }

// withFormula changes p by the formula in a flag's argument, and says where a fault in it lies.
func withFormula(ctx context.Context, flag, argument string, p *rgsolve.Problem, change func(context.Context, *rgsolve.Problem, string) error) error {
	source, formula := flag, argument
	if path, ok := formulaFile(argument); ok {
		err := withFile(path, func(f *os.File) error {
			file, err := text.Load(ctx, f, path)
			if err == nil {
				source, formula = path, file.Text
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	if err := change(ctx, p, formula); err != nil {
		return fmt.Errorf("%s:%w", source, err)
	}
	return nil
}

func withFile(path string, use func(*os.File) error) error {
	f, err := os.Open(path)
	if err != nil {
		return text.FileError(path, err)
	}
	defer f.Close()
	return use(f)
}

func displayName(path string) string {
	if path == standardInput {
		return "stdin"
	}
	return path
}

// haltStatus returns the status of a run whose reading err ended, if the cause
// was the time limit or an interrupt.
func haltStatus(err error) (status rgsolve.Status, halted bool) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return rgsolve.TimeLimit, true
	case errors.Is(err, context.Canceled):
		return rgsolve.Interrupted, true
	}
	return "", false
}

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
	if c.objective != "" {
		if err := c.setObjective(ctx, p); err != nil {
			return err
		}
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

func (c *config) objectiveFile() (path string, ok bool) { return strings.CutPrefix(c.objective, "@") }

func (c *config) setObjective(ctx context.Context, p *rgsolve.Problem) error {
	source, formula := "--objective", c.objective
	if path, ok := c.objectiveFile(); ok {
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
	if err := modelfile.SetObjective(ctx, p, formula); err != nil {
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

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/report"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/modelfile"
)

// output is a file that a flag asks for.
type output struct {
	flag, path string
}

func (c *config) outputs() []output {
	return slices.DeleteFunc([]output{
		{"--write-model", c.writeModel},
		{"--write-state", c.writeState},
		{"--write-basis", c.writeBasis},
		{"--solution", c.solution},
		{"--report", c.report},
		{amplFlag, c.solFile()},
	}, func(o output) bool { return o.path == "" })
}

// settleOutputs refuses outputs that make no sense or would destroy something.
func (c *config) settleOutputs() error {
	if c.writeModel != "" && modelWriter(c.writeModel) == nil {
		return errors.New("--write-model needs a name that ends in .mps, .qps or .lp")
	}
	if c.noSolve && c.json {
		return errors.New("--json has nothing to print under --no-solve")
	}
	outputs := c.outputs()
	for k, o := range outputs {
		if len(c.models) > 1 {
			return fmt.Errorf("%s takes one model, but %d are given", o.flag, len(c.models))
		}
		if c.noSolve && o.flag != "--write-model" {
			return fmt.Errorf("%s has nothing to write under --no-solve", o.flag)
		}
		if isStream(o.path) {
			continue
		}
		for _, input := range c.inputsSafeFrom(o) {
			if samePath(o.path, input) {
				return fmt.Errorf("%s would overwrite the input %s", o.flag, input)
			}
		}
		for _, other := range outputs[:k] {
			if samePath(o.path, other.path) {
				return fmt.Errorf("%s and %s name the same file", other.flag, o.flag)
			}
		}
	}
	return nil
}

// inputsSafeFrom lists the files that o must not replace. A warm start may
// replace the one that the run began from.
func (c *config) inputsSafeFrom(o output) []string {
	inputs := []string{c.models[0], c.start}
	for _, argument := range append([]string{c.objective}, c.constraints...) {
		if path, ok := formulaFile(argument); ok {
			inputs = append(inputs, path)
		}
	}
	if o.flag != "--write-state" && o.flag != "--write-basis" {
		inputs = append(inputs, c.readBasis)
	}
	return slices.DeleteFunc(inputs, func(path string) bool { return path == "" })
}

func samePath(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	a, errA = filepath.Abs(a)
	b, errB = filepath.Abs(b)
	return errA == nil && errB == nil && a == b
}

// checkOutputs finds an unwritable path before a solve is spent on it.
func (c *config) checkOutputs() error {
	for _, o := range c.outputs() {
		if err := checkWritable(o.path); err != nil {
			return err
		}
	}
	return nil
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func modelWriter(path string) func(io.Writer, *rgsolve.Problem) error {
	switch extension(path) {
	case ".mps", ".qps":
		return modelfile.WriteMPS
	case ".lp":
		return modelfile.WriteLP
	}
	return nil
}

func solutionWriter(path string) func(io.Writer, *solfile.Solution) error {
	switch extension(path) {
	case ".json":
		return solfile.WriteJSON
	case ".csv":
		return solfile.WriteCSV
	}
	return solfile.WriteText
}

// save writes one output, if it was asked for, and names it in any error.
func save(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	err := writeWhole(path, write)
	if _, named := errors.AsType[*writeError](err); err != nil && !named {
		return fmt.Errorf("%s: %w", path, err)
	}
	return err
}

// saveResults writes the files that follow a solve, the one that resumes it
// first. A failure is reported and does not keep the others from being written.
func (c *command) saveResults(s *solfile.Solution, trace *report.Trace) (ok bool) {
	ok = true
	try := func(path string, write func(io.Writer) error) {
		if err := save(path, write); err != nil {
			c.console.fail(err)
			ok = false
		}
	}
	if p, start := s.Problem, s.Result.WarmStart(); start.ColumnStates != nil {
		try(c.writeState, func(w io.Writer) error { return modelfile.WriteState(w, p, start) })
		try(c.writeBasis, func(w io.Writer) error { return modelfile.WriteBasis(w, p, start) })
	} else if c.writeState != "" || c.writeBasis != "" {
		c.console.warn(fmt.Sprintf("%s: the run ended (%s) without a basis, so none is written", s.File, s.Result.Status))
	}
	try(c.solution, func(w io.Writer) error { return solutionWriter(c.solution)(w, s) })
	try(c.report, func(w io.Writer) error { return report.Write(w, s, trace) })
	return ok
}

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// solver is a command line, and the way to find the optimum in what it prints.
type solver struct {
	name     string
	command  []string
	patterns []*regexp.Regexp
}

// result is one solver's run on one model.
type result struct {
	seconds   float64
	objective float64 // NaN unless the solver claimed an optimum within the limit
	disputed  bool    // the objective is not the one that most solvers found
}

func (r result) solved() bool { return !math.IsNaN(r.objective) && !r.disputed }

var knownCommands = map[string]string{
	"clp":   "clp {} -solve",
	"highs": "highs {}",
	"glpk":  "glpsol --mps {}",
}

// knownPatterns match only output that claims an optimum.
var knownPatterns = []*regexp.Regexp{
	regexp.MustCompile(`"status":"optimal".*?"objective":([^,}]+)`),                   // rgsolve --json
	regexp.MustCompile(`Optimal objective (\S+)`),                                     // Clp
	regexp.MustCompile(`(?s)Model\s+status\s*: Optimal.*Objective value\s*:\s+(\S+)`), // HiGHS
	regexp.MustCompile(`(?s).*obj =\s*(\S+).*OPTIMAL`),                                // GLPK
}

// newSolver reads "name=command", or the name of a known solver.
func newSolver(spec string) (*solver, error) {
	name, line, given := strings.Cut(spec, "=")
	if !given {
		line = knownCommands[name]
	}
	if !strings.Contains(line, "{}") {
		return nil, fmt.Errorf("-peer %s: want name=command, with {} for the model", spec)
	}
	command := strings.Fields(line)
	program, err := exec.LookPath(command[0])
	if err == nil {
		command[0], err = filepath.Abs(program) // it will run in another folder
	}
	return &solver{name, command, knownPatterns}, err
}

func setPattern(solvers []*solver, name, pattern string) error {
	k := slices.IndexFunc(solvers, func(s *solver) bool { return s.name == name })
	if k < 0 {
		return errors.New("no peer has that name")
	}
	re, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	if re.NumSubexp() != 1 {
		return errors.New("want one group, around the objective")
	}
	solvers[k].patterns = []*regexp.Regexp{re}
	return nil
}

// best returns the quickest of several runs. A slow one is not repeated, since
// noise is a small part of it.
func (s *solver) best(ctx context.Context, model string, limit time.Duration, repeat int) (result, error) {
	best, err := s.run(ctx, model, limit)
	for k := 1; k < repeat && err == nil && best.solved() && best.seconds < 1; k++ {
		var next result
		if next, err = s.run(ctx, model, limit); next.solved() && next.seconds < best.seconds {
			best = next
		}
	}
	return best, err
}

// run times the whole process. Its output goes to a file, so that no reader
// competes with it.
func (s *solver) run(ctx context.Context, model string, limit time.Duration) (result, error) {
	log, err := os.Create(model + ".log")
	if err != nil {
		return result{}, err
	}
	defer log.Close()
	fill := strings.NewReplacer("{}", model, "{limit}", fmt.Sprint(limit.Seconds()))
	args := slices.Clone(s.command[1:])
	for k := range args {
		args[k] = fill.Replace(args[k])
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	cmd := exec.CommandContext(limited, s.command[0], args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = filepath.Dir(model), log, log

	began := time.Now()
	if err := cmd.Start(); err != nil {
		return result{}, fmt.Errorf("%s: %w", s.name, err)
	}
	cmd.Wait() // exit codes differ between solvers, so the output decides
	r := result{seconds: time.Since(began).Seconds(), objective: math.NaN()}
	if limited.Err() != nil {
		return r, ctx.Err()
	}
	output, err := os.ReadFile(log.Name())
	r.objective = s.optimum(output)
	return r, err
}

// optimum returns the optimal value that output claims, or NaN.
func (s *solver) optimum(output []byte) float64 {
	for _, pattern := range s.patterns {
		if match := pattern.FindSubmatch(output); match != nil {
			if v, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
				return v
			}
		}
	}
	return math.NaN()
}

// Bench times rgsolve beside other solvers on folders of models.
//
//	go run ./internal/testkit/bench -peer clp -peer 'highs=highs {}' -svg profile.svg FOLDER...
//
// It prints a line a model and the shifted geometric mean of each solver's
// whole-process times, and exits with 1 if two solvers claim different optima.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"time"
)

type config struct {
	solvers   []*solver // rgsolve comes first
	paths     []string
	only      *regexp.Regexp
	limit     time.Duration
	repeat    int
	shift     time.Duration
	tolerance float64
	svg       string
	title     string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	c, err := parseFlags(args)
	if err != nil {
		return err
	}
	models, err := findModels(c.paths, c.only)
	if err != nil {
		return err
	}
	t := newTable(c, models, out)
	for _, path := range models {
		runs, err := c.measure(ctx, path)
		if err != nil {
			return err
		}
		t.add(path, runs)
	}
	t.summarize()
	if c.svg != "" {
		if err := drawProfile(c.svg, c.title, c.solvers, t.runs); err != nil {
			return err
		}
	}
	if t.disputes > 0 {
		return fmt.Errorf("the solvers disagree on %d of %d models", t.disputes, len(models))
	}
	return nil
}

func parseFlags(args []string) (*config, error) {
	c := &config{only: regexp.MustCompile("")}
	var peers, patterns []string
	f := flag.NewFlagSet("bench", flag.ContinueOnError)
	own := f.String("rgsolve", "rgsolve", "the `command` under test, with any flags of its own")
	f.Func("peer", "another solver, as `name=command` with {} for the model and {limit} for the seconds;\nclp, highs and glpk need only their name (repeatable)",
		func(s string) error { peers = append(peers, s); return nil })
	f.Func("pattern", "`name=regexp` whose group is the optimum in that peer's output, for peers\nother than Clp, HiGHS, GLPK and rgsolve --json (repeatable)",
		func(s string) error { patterns = append(patterns, s); return nil })
	f.Func("only", "take the models whose file name matches this `regexp`",
		func(s string) (err error) { c.only, err = regexp.Compile(s); return err })
	f.DurationVar(&c.limit, "limit", 30*time.Second, "the time for one run; a miss counts as this")
	f.IntVar(&c.repeat, "repeat", 3, "take the best of this many runs, if they are under a second")
	f.DurationVar(&c.shift, "shift", 10*time.Millisecond, "the shift of the geometric mean")
	f.Float64Var(&c.tolerance, "tolerance", 1e-6, "the relative difference up to which objectives agree; inf accepts any local optimum")
	f.StringVar(&c.svg, "svg", "", "draw a performance profile in this `file`")
	f.StringVar(&c.title, "title", "", "the profile's title")
	f.Usage = func() {
		fmt.Fprintln(f.Output(), "Usage: go run ./internal/testkit/bench [flags] FOLDER|MODEL...")
		f.PrintDefaults()
	}
	if err := f.Parse(args); err != nil {
		return nil, err
	}
	if c.paths = f.Args(); len(c.paths) == 0 {
		return nil, errors.New("name a folder of models, after the flags")
	}
	if c.limit <= 0 || c.repeat < 1 || c.shift < 0 {
		return nil, errors.New("-limit and -repeat must be positive, and -shift not negative")
	}
	for _, spec := range append([]string{"rgsolve=" + *own + " --json --quiet {}"}, peers...) {
		s, err := newSolver(spec)
		if err != nil {
			return nil, err
		}
		c.solvers = append(c.solvers, s)
	}
	for _, spec := range patterns {
		name, pattern, _ := strings.Cut(spec, "=")
		if err := setPattern(c.solvers, name, pattern); err != nil {
			return nil, fmt.Errorf("-pattern %s: %w", spec, err)
		}
	}
	return c, nil
}

// measure runs every solver on the model, one at a time.
func (c *config) measure(ctx context.Context, path string) ([]result, error) {
	scratch, err := os.MkdirTemp("", "rgsolve-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	model, err := unpack(ctx, path, scratch)
	if err != nil {
		return nil, err
	}
	runs := make([]result, len(c.solvers))
	for k, s := range c.solvers {
		if runs[k], err = s.best(ctx, model, c.limit, c.repeat); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

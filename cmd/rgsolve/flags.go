package main

import (
	"errors"
	"flag"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rgsolve/rgsolve"
)

// defaultFeasibilityTolerance is the library's, which does not export it.
const defaultFeasibilityTolerance = 1e-7

var errEmpty = errors.New("it is empty")

// config is what the command line asks for.
type config struct {
	models []string

	objective                 string   // a formula, or @file
	constraints               []string // the same
	maximize, minimize, relax bool
	start, readBasis          string

	options   rgsolve.Options
	presolve  bool
	timeLimit time.Duration // covers reading too, unlike Options.TimeLimit
	jobs      int
	noSolve   bool

	json, quiet, verbose bool
	solution, report     string
	writeBasis           string
	writeState           string
	writeModel           string

	ampl *amplConfig // nil outside the AMPL protocol

	help, version bool
}

// flags binds c to a new set of flags. They are the standard library's because
// pflag imports net, which links the C library and adds a millisecond to every run.
func (c *config) flags() *flag.FlagSet {
	f := flag.NewFlagSet("rgsolve", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	o := &c.options

	f.Func("objective", "replace the objective by a `FORMULA`, or by @FILE", nonEmpty(&c.objective))
	f.Func("constraint", "add a row by a `FORMULA` like 'x*y <= 4'; repeatable", c.addConstraint)
	f.BoolVar(&c.maximize, "maximize", false, "maximize, whatever the file says")
	f.BoolVar(&c.minimize, "minimize", false, "minimize, whatever the file says")
	f.BoolVar(&c.relax, "relax", false, "treat integer variables as continuous")

	f.Func("method", "the method to run, by `NAME` (default auto)", c.setMethod)
	f.Func("time-limit", "stop a model after a `TIME` such as 90, 1.5s or 2m", c.setTimeLimit)
	f.Func("iteration-limit", "stop a model after `N` iterations", count(&o.IterationLimit))
	f.Func("feasibility-tolerance", "largest relative violation `T` (default 1e-7)", tolerance(&o.FeasibilityTolerance))
	f.Func("optimality-tolerance", "largest relative dual error `T` (default 1e-6)", tolerance(&o.OptimalityTolerance))
	f.BoolVar(&c.presolve, "presolve", true, "simplify the model first; off with --presolve=false")
	f.BoolVar(&o.ProductForm, "product-form", false, "update the basis in product form")
	f.BoolVar(&o.Interpolate, "interpolate", false, "interpolate in the r-algorithm's searches")
	f.Func("multistart", "try `N` starts on a nonlinear model, and keep the best", count(&o.Multistart))
	f.Func("jobs", "solve `N` models at a time (default 1)", count(&c.jobs))

	f.Func("gap", "stop at a relative gap `G` to the bound (default 1e-4)", c.setGap)
	f.Func("node-limit", "stop the search after `N` nodes", count(&o.NodeLimit))
	f.BoolVar(&o.AssumeConvex, "assume-convex", false, "vouch that the model is convex but for its integers")

	f.Func("start", "start from the values in `FILE`", nonEmpty(&c.start))
	f.Func("read-basis", "start from an MPS basis or a state `FILE`", nonEmpty(&c.readBasis))
	f.Func("write-basis", "save the last basis as an MPS basis `FILE`", nonEmpty(&c.writeBasis))
	f.Func("write-state", "save it with all values, to resume from `FILE`", nonEmpty(&c.writeState))

	f.BoolVar(&c.json, "json", false, "print one line of JSON a model")
	f.Func("solution", "save values and duals to a text, .csv or .json `FILE`", nonEmpty(&c.solution))
	f.Func("report", "save a page with plots to an HTML `FILE`", nonEmpty(&c.report))
	f.BoolVar(&o.Ranging, "ranging", false, "find an LP's cost and right-hand-side ranges")
	f.BoolVar(&o.Conflict, "conflict", false, "find the rows and bounds that make it infeasible")
	f.Func("write-model", "convert the model to an .mps, .qps or .lp `FILE`", nonEmpty(&c.writeModel))
	f.BoolVar(&c.noSolve, "no-solve", false, "only read the model, and convert it if asked")
	f.BoolVar(&c.quiet, "quiet", false, "no log; warnings and errors remain")
	f.BoolVar(&c.verbose, "verbose", false, "log every iteration")
	f.BoolVar(&c.version, "version", false, "print the version")
	f.BoolVar(&c.help, "help", false, "print this help")
	for long, short := range shorthands() {
		f.Var(f.Lookup(long).Value, short, "")
	}
	return f
}

func shorthands() map[string]string {
	return map[string]string{"quiet": "q", "version": "v", "help": "h"}
}

// parseFlags reads an ordinary command line, on which flags and models may mix.
func parseFlags(args []string) (*config, error) {
	c := &config{jobs: 1}
	f := c.flags()
	var literal []string
	if k := slices.Index(args, "--"); k >= 0 {
		args, literal = args[:k], args[k+1:]
	}
	for len(args) > 0 {
		if err := f.Parse(args); err != nil {
			return nil, inOurWords(err)
		}
		if args = f.Args(); len(args) > 0 {
			c.models, args = append(c.models, args[0]), args[1:]
		}
	}
	c.models = append(c.models, literal...)
	if c.help || c.version {
		return c, nil
	}
	return c, c.settle()
}

// inOurWords spells the flag in an error of package flag as the help does.
func inOurWords(err error) error {
	return errors.New(strings.NewReplacer(
		"flag provided but not defined: -", "unknown flag --",
		"flag needs an argument: -", "a value must follow --",
		`" for flag -`, `" for --`,
		`" for -`, `" for --`,
	).Replace(err.Error()))
}

// settle checks the flags against each other, and derives what follows from them.
func (c *config) settle() error {
	c.options.NoPresolve = !c.presolve
	if len(c.models) == 0 {
		return errors.New("no model file given")
	}
	if k := slices.Index(c.models, standardInput); k >= 0 && slices.Contains(c.models[k+1:], standardInput) {
		return errors.New("standard input can be read only once")
	}
	switch {
	case c.maximize && c.minimize:
		return errors.New("--maximize and --minimize exclude each other")
	case c.quiet && c.verbose:
		return errors.New("--quiet and --verbose exclude each other")
	case c.start != "" && c.readBasis != "":
		return errors.New("--start and --read-basis exclude each other")
	}
	return c.settleOutputs()
}

// addConstraint takes a formula only once, since Pyomo gives each option twice.
func (c *config) addConstraint(formula string) error {
	if formula == "" {
		return errEmpty
	}
	if !slices.Contains(c.constraints, formula) {
		c.constraints = append(c.constraints, formula)
	}
	return nil
}

func (c *config) setMethod(name string) error {
	c.options.Method = rgsolve.Method(strings.ToLower(name))
	if !slices.Contains(rgsolve.Methods(), c.options.Method) {
		return errors.New("the methods are " + methodNames())
	}
	return nil
}

func methodNames() string {
	var names []string
	for _, m := range rgsolve.Methods() {
		names = append(names, string(m))
	}
	return strings.Join(names, ", ")
}

func (c *config) setTimeLimit(s string) error {
	seconds, err := strconv.ParseFloat(s, 64)
	if err != nil {
		var d time.Duration
		d, err = time.ParseDuration(s)
		seconds = d.Seconds()
	}
	if err != nil || !(seconds > 0) {
		return errors.New("want a positive time, such as 90, 1.5s or 2m")
	}
	const century = 100 * 365 * 24 * 3600 // as good as none, and far from overflow
	c.timeLimit = time.Duration(math.Ceil(min(seconds, century) * float64(time.Second)))
	return nil
}

func (c *config) setGap(s string) error {
	gap, err := strconv.ParseFloat(s, 64)
	if err != nil || !(gap >= 0) || math.IsInf(gap, 1) {
		return errors.New("want a number that is 0 or more, such as 0.01 for 1%")
	}
	c.options.Gap = max(gap, math.SmallestNonzeroFloat64) // to the library, 0 is the default
	return nil
}

// nonEmpty returns a setter that keeps an unset shell variable from turning a
// flag off in silence.
func nonEmpty(target *string) func(string) error {
	return func(s string) error {
		if *target = s; s == "" {
			return errEmpty
		}
		return nil
	}
}

// count returns a setter for a whole number, which may be written like 1e6.
func count(n *int) func(string) error {
	return func(s string) error {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil || v < 1 || v != math.Trunc(v) {
			return errors.New("want a whole number, 1 or more")
		}
		*n = int(min(v, math.MaxInt32))
		return nil
	}
}

func tolerance(t *float64) func(string) error {
	return func(s string) (err error) {
		if *t, err = strconv.ParseFloat(s, 64); err != nil || !(*t > 0 && *t < 1) {
			return errors.New("want a number between 0 and 1, such as 1e-8")
		}
		return nil
	}
}

package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/nl"
)

// amplConfig is what only a command line of the AMPL protocol can ask for.
type amplConfig struct {
	stub      string
	hasClient bool // -AMPL was given
	objective nl.Objective
	want      int // the sum that wantsol gives
	timing    int // the sum that timing gives

	showVersion  bool // before the solve
	listKeywords bool
}

// The terms of wantsol.
const (
	wantFile = 1 << iota
	wantValues
	wantDuals
	wantNoMessage
)

// The terms of timing.
const (
	timesToStdout = 1 << iota
	timesToStderr
)

// solFile returns the path of the .sol file, or "" if none is to be written.
func (c *config) solFile() string {
	if a := c.ampl; a != nil && (a.hasClient || a.want&wantFile != 0) {
		return a.stub + ".sol"
	}
	return ""
}

// isAMPL reports whether a command line is one of the protocol. Without -AMPL it
// starts with one of the protocol's switches, or with a stub and an option.
func isAMPL(args []string) bool {
	switch {
	case slices.Contains(args, amplFlag):
		return true
	case len(args) > 0 && slices.Contains([]string{"-=", "-?", "-e", "-s"}, args[0]):
		return true
	case len(args) < 2 || strings.HasPrefix(args[0], "-"):
		return false
	}
	key, _, assigns := strings.Cut(args[1], "=")
	if !assigns || newAMPLConfig().keywords().Lookup(flagName(key)) == nil {
		return false
	}
	_, err := os.Stat(args[1]) // a second model may have such a name
	return err != nil
}

func newAMPLConfig() *config { return &config{jobs: 1, ampl: new(amplConfig)} }

// parseAMPL reads a command line of the protocol. Its options come after those
// in the environment, so they prevail.
func parseAMPL(args []string, variable string) (*config, error) {
	c := newAMPLConfig()
	f := c.keywords()
	c.quiet = true
	c.ampl.hasClient = slices.Contains(args, amplFlag)
	args = c.takeSwitches(slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == amplFlag }))
	if c.help || c.version || c.ampl.listKeywords {
		return c, nil
	}
	if len(args) > 0 {
		c.ampl.stub, args = strings.TrimSuffix(args[0], ".nl"), args[1:]
		c.models = []string{c.ampl.stub + ".nl"}
	}
	words, err := optionWords(f, variable, args)
	for len(words) > 0 && err == nil {
		words, err = takeOption(f, words)
	}
	if err != nil {
		return nil, err
	}
	c.quiet = c.quiet && !c.verbose
	return c, c.settle()
}

// takeSwitches applies the switches before the stub and returns the rest.
func (c *config) takeSwitches(args []string) []string {
	for k, arg := range args {
		switch arg {
		case "-=":
			c.ampl.listKeywords = true
		case "-?":
			c.help = true
		case "-e": // options are never echoed
		case "-s":
			c.ampl.want = wantFile
		case "-v":
			c.version = true
		case "--":
			return args[k+1:]
		default:
			return args[k:]
		}
	}
	return nil
}

// keywords binds c to the options of the protocol: the flags that have a meaning
// under it, and the keywords that users of MINOS and of other solvers know.
func (c *config) keywords() *flag.FlagSet {
	f, a := flag.NewFlagSet(amplVariable, flag.ContinueOnError), c.ampl
	c.flags().VisitAll(func(ordinary *flag.Flag) {
		if !slices.Contains([]string{"json", "jobs", "no-solve", "help", "h", "version", "v"}, ordinary.Name) {
			f.Var(ordinary.Value, ordinary.Name, ordinary.Usage)
		}
	})
	f.Lookup("q").Usage = "the same as quiet"
	for _, name := range []string{"iterations", "iterations-limit"} {
		f.Var(f.Lookup("iteration-limit").Value, name, "the same as iteration_limit")
	}
	f.Var(f.Lookup("gap").Value, "mipgap", "the same as gap")
	f.Var(f.Lookup("node-limit").Value, "nodelim", "the same as node_limit")
	f.Func("superbasics-limit", "ignored: there is no such limit", func(string) error { return nil })
	f.Func("outlev", "0 for silence (the default), 1 for the log, 2 for every iteration", upTo(9, func(level int) {
		c.quiet, c.verbose = level == 0, level > 1
	}))
	f.Func("objno", "the objective to take: 1 for the first (the default), 0 for none", upTo(math.MaxInt32, func(k int) {
		a.objective = nl.Objective(k)
		if k == 0 {
			a.objective = nl.NoObjective
		}
	}))
	f.Func("timing", "print times: 1 on standard output, 2 on standard error, 3 on both", upTo(3, func(sum int) { a.timing = sum }))
	f.Func("wantsol", "without -AMPL, the sum of 1 (.sol file), 2 (values), 4 (duals), 8 (no message)", upTo(15, func(sum int) { a.want = sum }))
	f.BoolVar(&a.showVersion, "version", false, "print the version, and go on; needs no value")
	return f
}

// upTo returns a setter for a whole number from 0 to most, which may be written like 1.0.
func upTo(most int, set func(int)) func(string) error {
	return func(s string) error {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil || v < 0 || v > float64(most) || v != math.Trunc(v) {
			return fmt.Errorf("want a whole number from 0 to %d", most)
		}
		set(int(v))
		return nil
	}
}

func flagName(keyword string) string { return strings.ReplaceAll(strings.ToLower(keyword), "_", "-") }

// takeOption applies the option at the head of words and returns the rest. As
// with other AMPL solvers, the equals sign may have blanks around it or be left out.
func takeOption(f *flag.FlagSet, words []string) (rest []string, err error) {
	key, value, joined := strings.Cut(words[0], "=")
	rest = words[1:]
	if !joined && len(rest) > 0 && strings.HasPrefix(rest[0], "=") {
		value, rest = rest[0][1:], rest[1:]
	}
	name := flagName(key)
	switch {
	case value != "":
	case name == "version" && (len(rest) == 0 || rest[0] != "0" && rest[0] != "1"):
		value = "1"
	case len(rest) == 0 || strings.Contains(rest[0], "="):
		return nil, fmt.Errorf("option %s needs a value", key)
	default:
		value, rest = rest[0], rest[1:]
	}
	err = errors.New("there is no such option; rgsolve -= lists them")
	if f.Lookup(name) != nil {
		err = f.Set(name, value)
	}
	if err != nil {
		return nil, fmt.Errorf("option %s=%s: %w", key, value, err)
	}
	return rest, nil
}

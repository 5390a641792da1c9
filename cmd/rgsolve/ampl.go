package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/rgsolve/rgsolve/internal/nl"
	"github.com/rgsolve/rgsolve/internal/solfile"
	"github.com/rgsolve/rgsolve/internal/text"
)

// The AMPL solver protocol, after D. Gay, "Hooking Your Solver to AMPL": the
// client writes STUB.nl, runs "rgsolve STUB -AMPL" and reads STUB.sol.
const (
	amplFlag     = "-AMPL"
	amplVariable = "rgsolve_options"
)

// parseAMPL reads a command line of the protocol. Its options come after those
// in the environment, so they prevail.
func parseAMPL(args []string, variable string) (*config, error) {
	words, err := splitOptions(variable)
	if err != nil {
		return nil, err
	}
	c := &config{jobs: 1}
	for _, arg := range args {
		switch {
		case arg == amplFlag:
		case c.models == nil:
			stub := strings.TrimSuffix(arg, ".nl")
			c.models, c.amplSolution = []string{stub + ".nl"}, stub+".sol"
		default:
			words = append(words, arg)
		}
	}
	f := c.flags()
	c.quiet = true
	for len(words) > 0 {
		if words, err = c.takeOption(f, words); err != nil {
			return nil, err
		}
	}
	c.quiet = c.quiet && !c.verbose
	return c, c.settle()
}

// splitOptions splits options at blanks outside quotes.
func splitOptions(options string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	for _, r := range options + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("%s has a quote that is not closed", amplVariable)
	}
	return words, nil
}

// takeOption applies the option at the head of words and returns the rest. As
// with other AMPL solvers, the equals sign may have blanks around it or be left out.
func (c *config) takeOption(f *flag.FlagSet, words []string) (rest []string, err error) {
	key, value, joined := strings.Cut(words[0], "=")
	rest = words[1:]
	if !joined && len(rest) > 0 && strings.HasPrefix(rest[0], "=") {
		value, rest = rest[0][1:], rest[1:]
	}
	if value == "" {
		if len(rest) == 0 || strings.Contains(rest[0], "=") {
			return nil, fmt.Errorf("option %s needs a value", key)
		}
		value, rest = rest[0], rest[1:]
	}
	if err := c.setOption(f, strings.ReplaceAll(strings.ToLower(key), "_", "-"), value); err != nil {
		return nil, fmt.Errorf("option %s=%s: %w", key, value, err)
	}
	return rest, nil
}

// setOption sets a flag by name, or by a keyword that users of MINOS know.
func (c *config) setOption(f *flag.FlagSet, name, value string) error {
	switch name {
	case "iterations-limit", "iterations":
		name = "iteration-limit"
	case "outlev":
		if len(value) != 1 || value < "0" || value > "9" {
			return errors.New("want 0 (no log), 1 (the log) or 2 (every iteration)")
		}
		c.quiet, c.verbose = value == "0", value > "1"
		return nil
	case "wantsol", "superbasics-limit":
		return nil // a .sol file is always written, and there is no such limit
	case "json", "jobs", "no-solve", "help", "h", "version", "v":
		return errors.New("it has no meaning under " + amplFlag)
	}
	if f.Lookup(name) == nil {
		return errors.New("there is no such option")
	}
	return f.Set(name, value)
}

// serveAMPL solves the model and writes its .sol file. The status travels in
// that file: clients take any exit code but 0 for a crash.
func (c *command) serveAMPL(ctx context.Context) int {
	header, err := readHeader(c.models[0])
	if err != nil {
		return c.console.fail(err)
	}
	o := c.solve(ctx, c.models[0])
	if o.solution == nil {
		return o.code
	}
	const solver = "rgsolve " + version
	err = save(c.amplSolution, func(w io.Writer) error {
		return solfile.WriteAMPL(w, o.solution, solver, header)
	})
	if err == nil && !c.quiet { // the client shows the message too
		_, err = io.WriteString(c.stdout, solfile.Message(o.solution, solver))
	}
	if err != nil {
		return c.console.fail(err)
	}
	if o.unsaved {
		return exitFailed
	}
	return exitOptimal
}

// readHeader reads the head of a .nl file. It ignores limits and interrupts,
// since the client is owed a .sol file even then.
func readHeader(path string) (header nl.Header, err error) {
	err = withFile(path, func(f *os.File) error {
		data, err := text.ReadAll(context.Background(), f, path)
		if err == nil {
			header, err = nl.ReadHeader(data, path)
		}
		return err
	})
	return header, err
}

// Rgsolve solves linear, quadratic and nonlinear models, with or without integer variables.
//
// Usage:
//
//	rgsolve [flags] MODEL...
//	rgsolve STUB -AMPL [key=value...]
//
// See "rgsolve --help", and docs/command.md for the details.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/rgsolve/rgsolve"
)

// The exit codes.
const (
	exitOptimal    = 0
	exitFailed     = 1 // stalled, an evaluation error, or a failure to write
	exitRefused    = 2 // bad usage or a refused file
	exitInfeasible = 3
	exitUnbounded  = 4
	exitLimit      = 5 // a limit or an interrupt
	exitUnproved   = 6 // an integer model has a point, and no proof that it is the best
)

func main() {
	useHugePages(largestFile(os.Args[1:]))
	tuneCollector()
	stopProfile, err := startProfile(os.Getenv("RGSOLVE_CPUPROFILE"))
	if err != nil {
		os.Exit(newConsole(os.Stderr).fail(err))
	}
	code := run(interruptible(), os.Args[1:], environment{os.Stdin, os.Stdout, os.Stderr, os.Getenv})
	stopProfile()
	os.Exit(code)
}

// environment is what the command sees of its process.
type environment struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	getenv         func(string) string
}

// command is one call of rgsolve.
type command struct {
	*config
	stdin   io.Reader
	stdout  io.Writer
	console *console
}

// run carries out a command line and returns the exit code.
func run(ctx context.Context, args []string, env environment) int {
	c := &command{stdin: env.stdin, stdout: namedWriter{env.stdout, "standard output"}, console: newConsole(env.stderr)}
	var err error
	if isAMPL(args) {
		c.config, err = parseAMPL(args, env.getenv(amplVariable))
	} else {
		c.config, err = parseFlags(args)
	}
	switch {
	case err != nil:
		return c.console.fail(fmt.Errorf("rgsolve: %w (see rgsolve --help)", err))
	case c.ampl != nil && c.ampl.listKeywords:
		return c.print(keywordHelp())
	case c.ampl != nil && c.help:
		return c.print(amplHelp)
	case c.help:
		return c.print(help())
	case c.version:
		return c.print(banner() + "\n")
	}
	if err := c.checkOutputs(); err != nil {
		return c.console.fail(err)
	}
	switch {
	case c.ampl != nil:
		return c.serveAMPL(ctx, isCalledByAMPL(env))
	case len(c.models) > 1:
		return c.solveAll(ctx)
	}
	return c.solveOne(ctx)
}

func (c *command) print(text string) int {
	if _, err := io.WriteString(c.stdout, text); err != nil {
		return c.console.fail(err)
	}
	return exitOptimal
}

// statusCode returns the exit code for a solve that ended with status.
func statusCode(status rgsolve.Status) int {
	switch status {
	case rgsolve.Optimal:
		return exitOptimal
	case rgsolve.Infeasible, rgsolve.LocallyInfeasible:
		return exitInfeasible
	case rgsolve.Unbounded:
		return exitUnbounded
	case rgsolve.TimeLimit, rgsolve.IterationLimit, rgsolve.NodeLimit, rgsolve.Interrupted:
		return exitLimit
	case rgsolve.Feasible:
		return exitUnproved
	}
	return exitFailed
}

// errorCode returns the exit code for a run that err ended.
func errorCode(err error) int {
	if _, failed := errors.AsType[*writeError](err); failed {
		return exitFailed
	}
	return exitRefused
}

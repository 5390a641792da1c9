// Rgtables repeats the experiments of Kotel'nikov and Zabinyako, "Minimization
// of nonlinear functions with linear restrictions", and prints their tables 1
// to 3 as Markdown, with rgsolve's figures beside the paper's.
//
// Usage:
//
//	rgtables [-seed N] [-time-limit D] FOLDER
//
// FOLDER holds NETLIB's linear programs, each named after its model, in any
// case and with any extension. The exit code is 1 if a model is missing or is
// not solved, and 2 for bad usage.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/netlib"
)

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

// experiment is one run of the command.
type experiment struct {
	files     map[string]string // by the model's name in upper case
	seed      uint64
	timeLimit time.Duration
}

func run(args []string, stdout, stderr io.Writer) int {
	var e experiment
	flags := flag.NewFlagSet("rgtables", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Uint64Var(&e.seed, "seed", 1, "the seed of the random bounds and right-hand sides")
	flags.DurationVar(&e.timeLimit, "time-limit", time.Minute, "the limit on each solve")
	flags.Usage = func() {
		fmt.Fprintln(stderr, "usage: rgtables [flags] FOLDER\n\nPrints Kotel'nikov and Zabinyako's tables from a folder of NETLIB files.")
		flags.PrintDefaults()
	}
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	case flags.NArg() != 1:
		flags.Usage()
		return 2
	}
	if err := e.findFiles(flags.Arg(0)); err != nil {
		fmt.Fprintln(stderr, "rgtables:", err)
		return 2
	}
	code := 0
	for _, t := range tables {
		markdown, err := e.table(t)
		if _, failed := io.WriteString(stdout, markdown); err != nil || failed != nil {
			fmt.Fprintln(stderr, errors.Join(err, failed))
			code = 1
		}
	}
	return code
}

func (e *experiment) findFiles(folder string) error {
	entries, err := os.ReadDir(folder)
	e.files = map[string]string{}
	for _, entry := range entries {
		model, _, _ := strings.Cut(strings.ToUpper(entry.Name()), ".")
		if _, taken := e.files[model]; !taken && !entry.IsDir() {
			e.files[model] = filepath.Join(folder, entry.Name())
		}
	}
	return err
}

// solve builds a table's problem on a model's matrix and solves it.
func (e *experiment) solve(t table, model string) (*netlib.TestProblem, *rgsolve.Result, error) {
	path, found := e.files[model]
	if !found {
		return nil, nil, errors.New("the folder has no such model")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	ctx := context.Background()
	lp, err := netlib.Read(ctx, file, path, nil)
	if err != nil {
		return nil, nil, err
	}
	tp, err := t.build(lp.A, e.seed)
	if err != nil {
		return nil, nil, err
	}
	res, err := rgsolve.Solve(ctx, tp.Problem, &rgsolve.Options{Method: t.method, TimeLimit: e.timeLimit})
	return tp, res, err
}

package main

import (
	"flag"
	"fmt"
	"runtime"
	"strings"
)

const version = "0.1.0"

// banner names the program. Modelling tools take its first number as the version.
func banner() string {
	return fmt.Sprintf("rgsolve %s (%s/%s)", version, runtime.GOOS, runtime.GOARCH)
}

const helpIntro = `Usage: rgsolve [flags] MODEL...
       rgsolve STUB -AMPL [key=value...]    (see rgsolve -?)

Solves linear, quadratic and nonlinear models, also with integers. MODEL is
an MPS, QPS, LP or AMPL .nl file, perhaps compressed, or - for standard input.
`

const helpExamples = `
Examples:
  rgsolve plan.mps --solution plan.csv --ranging
  rgsolve plan.mps --objective 'cost + sum(i=1..n, x[i]^2)' --report plan.html
  rgsolve plan.mps --constraint 'risk: x^2 + y^2 <= 4'
  rgsolve plan.mps --time-limit 10m --write-state plan.state
  rgsolve plan.mps --read-basis plan.state
  rgsolve depots.lp --gap 0.01 --time-limit 60
  rgsolve --jobs 2 models/*.mps.gz

Exit code: 0 optimal, 1 stalled or failed, 2 bad usage or file, 3 infeasible
(or locally so), 4 unbounded, 5 limit or interrupt, 6 feasible but not proved.
`

func help() string {
	var b strings.Builder
	b.WriteString(helpIntro)
	f := new(config).flags()
	for _, group := range []struct{ title, flags string }{
		{"Model", "objective constraint maximize minimize relax write-model no-solve"},
		{"Solving", "method time-limit iteration-limit feasibility-tolerance optimality-tolerance presolve product-form interpolate multistart jobs"},
		{"Integer variables", "gap node-limit assume-convex"},
		{"Warm starts", "start read-basis write-basis write-state"},
		{"Output", "json solution report ranging conflict quiet verbose version help"},
	} {
		fmt.Fprintf(&b, "\n%s:\n", group.title)
		for name := range strings.FieldsSeq(group.flags) {
			argument, usage := flag.UnquoteUsage(f.Lookup(name))
			spelling := "--" + name + " " + argument
			if short, ok := shorthands()[name]; ok {
				spelling = "-" + short + ", " + spelling
			}
			fmt.Fprintf(&b, "  %-25s %s\n", spelling, usage)
		}
	}
	b.WriteString("\n" + wrap("Methods: "+methodNames()+".", 79) + "\n")
	b.WriteString(helpExamples)
	return b.String()
}

const amplHelp = `Usage: rgsolve [switches] STUB [-AMPL] [key=value...]

Solves STUB.nl under the AMPL solver protocol, with options from the variable
rgsolve_options and then from the command line. -AMPL writes STUB.sol.

Switches:
  -=  list the options
  -?  print this help
  -e  do not echo options, which rgsolve never does
  -s  write STUB.sol without -AMPL
  -v  print the version

For the ordinary command, see rgsolve --help.
`

// keywordHelp lists the options of the AMPL protocol.
func keywordHelp() string {
	var b strings.Builder
	newAMPLConfig().keywords().VisitAll(func(f *flag.Flag) {
		_, usage := flag.UnquoteUsage(f)
		usage = strings.Replace(usage, "--presolve=false", "presolve=0", 1)
		fmt.Fprintf(&b, "%-22s %s\n", strings.ReplaceAll(f.Name, "-", "_"), usage)
	})
	return b.String()
}

// wrap breaks ASCII text into lines of at most the given width.
func wrap(text string, width int) string {
	if len(text) <= width {
		return text
	}
	k := strings.LastIndexByte(text[:width+1], ' ')
	return text[:k] + "\n" + wrap(text[k+1:], width)
}

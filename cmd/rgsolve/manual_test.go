package main

import (
	"flag"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const manual = "../../docs/command.md"

func flagNames() (names []string) {
	new(config).flags().VisitAll(func(f *flag.Flag) { names = append(names, f.Name) })
	return names
}

func TestManualHasEveryFlag(t *testing.T) {
	text := get(t, manual)
	for _, name := range flagNames() {
		mentions(t, text, "-"+name)
	}
}

func TestManualHasEveryKeyword(t *testing.T) {
	text, flags := get(t, "../../docs/modelling-tools.md"), flagNames()
	newAMPLConfig().keywords().VisitAll(func(f *flag.Flag) {
		if !slices.Contains(flags, f.Name) {
			mentions(t, text, "`"+strings.ReplaceAll(f.Name, "-", "_")+"`")
		}
	})
}

// TestManualExamples runs the console blocks of the manual in order. Each line
// shown must be printed, but for what tuning may change: a number's last digits,
// which variables are basic, and the method's name, iterations and time in a table.
func TestManualExamples(t *testing.T) {
	for _, page := range []string{"tutorial.md", "command.md", "formulas.md", "integers.md", "nonlinear-rows.md", "trust.md"} {
		t.Run(page, func(t *testing.T) { runExamples(t, "../../docs/"+page) })
	}
}

func runExamples(t *testing.T, page string) {
	blocks := regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(get(t, page), -1)
	if len(blocks) == 0 {
		t.Fatal("the manual has no examples")
	}
	volatile := regexp.MustCompile(`(?m)^\.\.\.$|(super)?basic$|\S+ +\d+ +\d\.\d{3}$`)
	decimal := regexp.MustCompile(`\d+\.\d{5,}`)
	steady := func(text string) string {
		return decimal.ReplaceAllStringFunc(volatile.ReplaceAllString(text, ""), func(number string) string {
			v, _ := strconv.ParseFloat(number, 64)
			return strconv.FormatFloat(v, 'g', 4, 64)
		})
	}
	inWorkshop(t)
	for _, block := range blocks {
		var printed string
		for line := range strings.Lines(block[1]) {
			if args, ok := strings.CutPrefix(line, "$ rgsolve "); ok {
				c := call{}.run(t, args)
				if printed = c.stdout; c.code == exitFailed || c.code == exitRefused {
					t.Errorf("%s%s", line, c.stderr)
				}
			} else if path, ok := strings.CutPrefix(line, "$ cat "); ok {
				printed = get(t, strings.TrimSpace(path))
			} else {
				mentions(t, steady(printed), strings.Join(strings.Fields(steady(line)), " "))
			}
		}
	}
}

package netlib

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// longFile returns the lines of a model whose COLUMNS is long enough to be read ahead. Column j has three lines.
func longFile() (lines []string, firstRecord int) {
	const m, n = 50, 3000
	lines = []string{"NAME long", "ROWS", " N cost", " N spare"}
	for i := range m {
		lines = append(lines, fmt.Sprintf(" G r%d", i))
	}
	lines = append(lines, "COLUMNS")
	firstRecord = len(lines)
	for j := range n {
		lines = append(lines, fmt.Sprintf("    x%d cost %d r%d 1.5", j, j%7, j%m),
			fmt.Sprintf("    x%d r%d -2 r%d 1e-1", j, (j+9)%m, (j+4)%m), fmt.Sprintf("    x%d r%d %d", j, (j+20)%m, j))
	}
	return append(lines, "RHS", " rhs r1 1", " other r2 1", "BOUNDS", " UP b x2999 -1", "ENDATA"), firstRecord
}

func readOnThreads(t *testing.T, threads int, lines []string) []any {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	var warnings []string
	options := &Options{Warn: func(w string) { warnings = append(warnings, w) }}
	p, err := Read(t.Context(), strings.NewReader(strings.Join(lines, "\n")), "long.mps", options)
	return []any{fmt.Sprint(err), warnings, p}
}

func TestReadingAheadChangesNothing(t *testing.T) {
	// In each insertion # is the number of the column before it, and @ that column's first row.
	insertions := []string{
		"", "* a comment", " x# r@ 1", " x# cost 1", " x# nowhere 1", " x# spare 1", " y r1 one", " y r1 1e30", " y r1",
		" y r1 1 $ a comment", "y r1 1", " x7 r3 1", " x7 r7 1", " x2998 r1 1", " y r1 1 r1 2", "RHS", "ENDATA",
		" m 'MARKER' 'INTORG'", " m 'MARKER' 'INTORG'\n x# r@ 1", "RHS\n rhs r3 1\nCOLUMNS",
	}
	plain, first := longFile()
	rng := rand.New(rand.NewPCG(1, 1))
	for _, insertion := range insertions {
		for _, j := range []int{rng.IntN(1000), 1800 + rng.IntN(1000), 2999} {
			record := strings.NewReplacer("#", fmt.Sprint(j), "@", fmt.Sprint(j%50)).Replace(insertion)
			lines := slices.Insert(slices.Clone(plain), first+3*(j+1), record)
			if alone, ahead := readOnThreads(t, 1, lines), readOnThreads(t, 2, lines); !reflect.DeepEqual(alone, ahead) {
				t.Errorf("%q after column %d: %v on one thread, %v on two", record, j, alone[:2], ahead[:2])
			}
		}
	}
}

func TestReadingAheadChangesNothingAtItsStart(t *testing.T) {
	plain, first := longFile()
	body := strings.Join(plain[first:], "\n")
	b := newBuilder("", nil)
	for i := range 50 {
		b.rowNames.Add(fmt.Sprint("r", i))
	}
	b.rowNames.Add("cost")
	begin := first + strings.Count(body[:nextColumn(body, int((1-aheadShare)*float64(b.guessColumns(body).bytes)))], "\n")
	before := strings.Fields(plain[begin-1])[0]
	for _, record := range []string{
		"", "* a comment", " m 'MARKER' 'INTORG'", " m 'MARKER' 'INTEND'", " " + before + " spare 1", " " + before + " cost 1", " x7 r3 1", " y r1 one",
	} {
		for at := begin - 3; at <= begin+4; at++ {
			lines := slices.Insert(slices.Clone(plain), at, record)
			if at%2 == 0 {
				lines = slices.Insert(lines, first, " m 'MARKER' 'INTORG'")
			}
			for k := range lines {
				lines[k] += strings.Repeat("\r", at/2%2)
			}
			if alone, ahead := readOnThreads(t, 1, lines), readOnThreads(t, 2, lines); !reflect.DeepEqual(alone, ahead) {
				t.Errorf("%q at line %d: %v on one thread, %v on two", record, at+1, alone[:2], ahead[:2])
			}
		}
	}
}

package netlib

import (
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// Growing the arrays of a large model as it is read would touch several times
// their final size in fresh memory, which costs as much as the parsing. So their
// sizes are guessed from the text ahead. A wrong guess costs only time.

const largestGuess = 1 << 22

// expectRows makes room for the rows at the start of rest.
func (s *rowSet) expectRows(rest string) {
	if end := strings.Index(rest[:min(len(rest), 16*largestGuess)], "COLUMNS\n"); end >= 0 {
		count := min(strings.Count(rest[:end], "\n"), largestGuess)
		s.rowNames.Reserve(count)
		s.rows = slices.Grow(s.rows, count)
	}
}

// columnsSize is a guess at the size of COLUMNS.
type columnsSize struct {
	bytes, columns, entries int
}

// guessColumns sizes up the section at the start of rest. It looks at pairs
// of neighbouring lines, evenly spread, for records of COLUMNS.
func (b *builder) guessColumns(rest string) (size columnsSize) {
	const samples, window, leastStep, margin = 512, 512, 4096, 1.2
	step := max(len(rest)/samples, leastStep)
	var columns, entries float64
	for at := 0; at < len(rest); at += step {
		var storage [maxFields]string
		_, sample, _ := strings.Cut(rest[at:min(at+window, len(rest))], "\n")
		before, sample, _ := strings.Cut(sample, "\n")
		line, _, _ := strings.Cut(sample, "\n")
		if fields := text.Fields(line, storage[:]); len(fields)%2 == 1 && len(fields) > 1 && b.rowNames.Find(fields[1]) >= 0 {
			lines := margin * float64(min(step, len(rest)-at)) / float64(len(line)/2+len(before)/2+1) // that this one stands for
			entries += lines * float64(len(fields)/2)
			if name, _ := text.CutField(before); name != fields[0] {
				columns += lines
				size.bytes = at
			}
		}
	}
	size.columns, size.entries = int(min(columns, largestGuess)), int(min(entries, largestGuess))
	return size
}

func (s *columnSet) reserve(size columnsSize) {
	s.columnNames.Reserve(size.columns)
	s.columns, s.index, s.value = slices.Grow(s.columns, size.columns), slices.Grow(s.index, size.entries), slices.Grow(s.value, size.entries)
}

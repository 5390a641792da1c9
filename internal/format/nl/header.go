package nl

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// Header holds what a .sol file has to repeat from the .nl file.
type Header struct {
	Binary  bool
	Options []int // the numbers on the first line, after their count

	// Tolerance follows the options, in both files, if the second of them is 3.
	Tolerance    float64
	HasTolerance bool

	Variables, Constraints, Objectives int
}

// header adds what the reader needs.
type header struct {
	Header
	integers           integerCounts
	nonlinearRows      int
	jacobian, gradient int // nonzeros
	defined            int // variables that name an expression
}

// Is reports whether data starts like a .nl file: with g or b, and then numbers.
func Is(data []byte) bool {
	data = bytes.TrimLeft(data[:min(len(data), 1024)], " \t\r\n")
	if len(data) == 0 || data[0] != 'g' && data[0] != 'b' {
		return false
	}
	s := scanner{ctx: context.Background(), data: string(data), pos: 1}
	if !s.hasField() {
		s.next()
	}
	for s.count(); s.hasField(); {
		s.number()
	}
	return s.err == nil
}

// IsBinary reports whether data starts like a binary .nl file, which must not
// be decoded as text.
func IsBinary(data []byte) bool { return Is(data) && data[0] == 'b' }

// ReadHeader reads the first ten lines of a file. With an error, it returns as
// much as it had read.
func ReadHeader(data []byte, name string) (Header, error) {
	s := newScanner(context.Background(), data, name)
	h := s.header()
	return h.Header, s.err
}

// header reads the header, refuses what it shows the solver cannot take, and
// leaves the scanner ready for the form of the rest.
func (s *scanner) header() (h header) {
	s.options(&h.Header)

	sizes := s.counts(3) // variables, constraints, objectives, ranges, equations, logical constraints
	h.Variables, h.Constraints, h.Objectives = sizes[0], sizes[1], sizes[2]
	switch {
	case h.Variables > text.MaxColumns:
		s.fail(text.LimitError(text.MaxColumns, "variables"))
	case h.Constraints > text.MaxRows:
		s.fail(text.LimitError(text.MaxRows, "constraints"))
	case h.Variables+h.Constraints > len(s.data): // each has a record of its bounds
		s.failf("the file is too short for %d variables and %d constraints: it seems to be truncated", h.Variables, h.Constraints)
	case sizes[5] > 0:
		s.fail(errLogical)
	}

	nonlinear := s.counts(2)
	h.nonlinearRows = nonlinear[0]
	if nonlinear[2] > 0 {
		s.fail(errComplementarity)
	}
	s.counts(2) // network constraints, which are like any others
	nonlinearVariables := s.counts(2)
	arithmetic := s.counts(2)[2]
	order, known := byteOrders[min(arithmetic, len(byteOrders)-1)], arithmetic < len(byteOrders)
	if h.Binary && !known {
		s.failf("the file's numbers are not in IEEE form: write it as text")
	}
	h.integers = newIntegerCounts(nonlinearVariables, s.counts(2))
	if !h.integers.fit(h.Variables) {
		s.failf("the counts of integer variables do not fit the %d variables and the counts of nonlinear ones", h.Variables)
	}
	nonzeros := s.counts(2)
	if h.jacobian, h.gradient = nonzeros[0], nonzeros[1]; h.jacobian > text.MaxNonzeros {
		s.fail(text.LimitError(text.MaxNonzeros, "nonzeros"))
	}
	s.counts(2) // lengths of names
	for _, n := range s.counts(3) {
		h.defined += min(n, text.MaxColumns)
	}

	if h.Binary && s.err == nil {
		for s.err == nil && s.letter() != '\n' {
		}
		s.order = order
	}
	return h
}

// byteOrders is indexed by the header's kind of arithmetic. Kind 0 is that of
// the machine that wrote the file.
var byteOrders = [...]binary.ByteOrder{binary.LittleEndian, binary.LittleEndian, binary.BigEndian}

func (s *scanner) options(h *Header) {
	s.record()
	form := s.letter()
	if h.Binary = form == 'b'; form != 'g' && form != 'b' {
		s.failf("a .nl file starts with g or b")
	}
	if !s.hasField() {
		return
	}
	const most = 9
	count := s.count()
	if count > most {
		s.failf("the header has %d options, and at most %d are possible", count, most)
	}
	for len(h.Options) < count && s.hasField() {
		h.Options = append(h.Options, s.integer())
	}
	if h.HasTolerance = len(h.Options) > 1 && h.Options[1] == 3; h.HasTolerance && s.hasField() {
		h.Tolerance = s.number()
	}
	for s.hasField() {
		s.number()
	}
}

// counts reads a line of the header. Older writers leave out its last counts,
// and newer ones may add some.
func (s *scanner) counts(required int) (counts [6]int) {
	s.record()
	for k := 0; k < required || s.hasField(); k++ {
		if n := s.count(); k < len(counts) {
			counts[k] = n
		}
	}
	return counts
}

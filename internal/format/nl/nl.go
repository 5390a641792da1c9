// Package nl reads AMPL's .nl files, in the text and the binary form, as
// described by D. M. Gay in "Writing .nl Files".
package nl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/attach"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

var (
	errLogical         = errors.New("logical constraints are not supported")
	errComplementarity = errors.New("complementarity constraints are not supported")
)

// Options adjusts reading.
type Options struct {
	Relax     bool         // drop integrality
	Warn      func(string) // may be nil
	Objective Objective
}

// Objective is the number of one of a file's objectives, counted from 1.
type Objective int

const (
	DefaultObjective Objective = 0 // the first, if there is any
	NoObjective      Objective = -1
)

// Index returns the number as .nl and .sol files give it: from 0, and -1 for none.
func (o Objective) Index() int {
	if o > 0 {
		return int(o) - 1
	}
	return int(o)
}

// Model is what a file holds.
type Model struct {
	Problem   *rgsolve.Problem
	WarmStart *rgsolve.WarmStart // from the suffix sstatus; nil without it
}

// reader gathers the segments of a file.
type reader struct {
	*scanner
	head  header
	p     *rgsolve.Problem
	graph *expr.Graph

	defined   map[int]expr.Value
	chosen    int // the index of the objective to keep
	objective expr.Value
	cost      []float64 // to add to it; may be nil
	entries   sparse.Triplets
	rows      *expr.Rows
	rowShift  []float64 // by row: the constant in its expression, if that is linear

	columnStatus, rowStatus []Status  // nil if the file gives none
	duals                   []float64 // the same

	// What has been read, to tell a file that is cut short or joined to another.
	seen               map[byte]bool // by the letter of a segment that comes once
	rowSeen            []uint8       // by row: hasExpression and hasEntries
	jacobian, gradient int
	firstRepeat        error // of a segment of bounds

	reserved bool        // the graph has room for the rest of the file
	pending  []operation // see expression
	operands []expr.Value
}

// Read reads a model. Text must be decoded already. The name stands for the file in messages.
func Read(ctx context.Context, data []byte, name string, opts Options) (Model, error) {
	r := reader{scanner: newScanner(ctx, data, name), chosen: opts.Objective.Index()}
	if r.head = r.header(); r.err != nil {
		return Model{}, r.err
	}
	if err := r.head.check(name, opts); err != nil {
		return Model{}, err
	}
	r.prepare()
	for r.next() {
		r.segment()
	}
	if r.checkComplete(); r.err != nil {
		return Model{}, r.err
	}
	r.markIntegers(opts.Relax)
	if err := r.assemble(); err != nil {
		return Model{}, text.FileError(name, err)
	}
	if r.firstRepeat != nil && opts.Warn != nil {
		opts.Warn(r.firstRepeat.Error())
	}
	if r.head.Objectives > 1 && opts.Objective == DefaultObjective && opts.Warn != nil {
		opts.Warn(fmt.Sprintf("%s:2: the model has %d objectives; the first is used", name, r.head.Objectives))
	}
	return Model{r.p, r.warmStart()}, nil
}

// check refuses a model that does not suit the options.
func (h *header) check(name string, opts Options) error {
	const sizesLine = 2
	if int(opts.Objective) > h.Objectives {
		return text.Errorf(name, sizesLine, "there is no objective %d: the model has %d", opts.Objective, h.Objectives)
	}
	return nil
}

func newScanner(ctx context.Context, data []byte, name string) *scanner {
	// Nothing that is returned points into the string, so it need not be a copy.
	return &scanner{ctx: ctx, name: name, data: unsafe.String(unsafe.SliceData(data), len(data))}
}

// prepare allocates no more than the length of the file justifies.
func (r *reader) prepare() {
	const shortestEntry = len("0 1\n")
	room := min(r.head.jacobian, len(r.data)/shortestEntry)
	r.entries = sparse.Triplets{Row: make([]int32, 0, room), Col: make([]int32, 0, room), Value: make([]float64, 0, room)}
	r.p, r.graph = &rgsolve.Problem{}, expr.NewGraph(r.head.Variables)
	r.rows = r.graph.NewRows()
	r.defined, r.seen = map[int]expr.Value{}, map[byte]bool{}
	r.rowSeen = make([]uint8, r.head.Constraints)
}

func (r *reader) checkComplete() {
	h, missing := &r.head, ""
	switch {
	case h.Objectives > 0 && r.chosen >= 0 && !r.seen['O']:
		missing = "the objective (segment O)"
	case h.Constraints > 0 && !r.seen['r']:
		missing = "the bounds of the constraints (segment r)"
	case h.Variables > 0 && !r.seen['b']:
		missing = "the bounds of the variables (segment b)"
	case r.jacobian < h.jacobian:
		missing = fmt.Sprintf("%d of the constraints' %d coefficients (segments J)", h.jacobian-r.jacobian, h.jacobian)
	case r.gradient < h.gradient:
		missing = fmt.Sprintf("%d of the objective's %d coefficients (segment G)", h.gradient-r.gradient, h.gradient)
	default:
		return
	}
	r.failf("the file lacks %s: it seems to be truncated", missing)
}

func (r *reader) assemble() error {
	p := r.p
	for i, shift := range r.rowShift {
		p.RowLower[i] -= shift
		p.RowUpper[i] -= shift
	}
	a := r.entries.Matrix(r.head.Constraints, r.head.Variables)
	if slices.ContainsFunc(a.Value, func(v float64) bool { return math.IsInf(v, 0) || math.IsNaN(v) }) {
		return errors.New("a coefficient of a constraint is undefined or infinite")
	}
	a.DropZeros()
	p.A = a.CSC()
	if err := attach.Rows(r.ctx, p, r.rows); err != nil {
		return err
	}
	if err := attach.Objective(r.ctx, p, r.graph, r.objective); err != nil {
		return err
	}
	for j, c := range r.cost {
		p.Cost[j] += c
	}
	return nil
}

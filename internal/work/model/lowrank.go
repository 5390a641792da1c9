package model

import "github.com/rgsolve/rgsolve/internal/linalg/dense"

// lowRank is the storage for the terms of rank one that an oracle's Hessian leaves out.
type lowRank struct {
	terms   dense.LowRank
	weights []float64 // the oracle's side
	vectors [][]float64
}

// LowRank returns what the last call of Hessian has left out, over the columns. It is
// nil for most objectives. A term that is not finite is taken as zero.
func (o *Objective) LowRank() dense.LowRank { return o.hessian.lowRank.terms }

// reset makes the oracle's side zero.
func (l *lowRank) reset(p *Model) {
	for range p.F.Rank - len(l.terms) {
		l.terms = append(l.terms, dense.RankOne{Vector: make([]float64, len(p.Cost))})
		l.weights, l.vectors = append(l.weights, 0), append(l.vectors, make([]float64, len(p.F.Columns)))
	}
	clear(l.weights)
}

// place sets the terms from the oracle's side.
func (l *lowRank) place(fn *Nonlinear) {
	for t := range l.terms {
		term := &l.terms[t]
		term.Weight = fn.Weight * l.weights[t]
		for k, j := range fn.Columns {
			if term.Vector[j] = fn.Scale[k] * l.vectors[t][k]; fn.lacksSlope(k) {
				term.Vector[j] = 0
			}
		}
		if !isFinite(term.Weight) || !allFinite(term.Vector) {
			term.Weight = 0
			clear(term.Vector)
		}
	}
}

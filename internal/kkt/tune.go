package kkt

import (
	"fmt"
	"os"
	"strconv"
)

// T is temporary.
func T(name string, v float64) float64 {
	if f, err := strconv.ParseFloat(os.Getenv("T_"+name), 64); err == nil {
		return f
	}
	return v
}

// Refinements is temporary.
var Refinements int

// Describe is temporary.
func (s *System) Describe() string {
	f, v := s.Work()
	return fmt.Sprintf("kept %d nnz %d fill %.3g flops %.3g work %.3g %.3g", len(s.kept), s.reduced.lower.Nonzeros(), s.factors.Size().Fill, s.factors.Size().Flops, f, v)
}

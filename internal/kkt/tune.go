package kkt

import (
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

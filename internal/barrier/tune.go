package barrier

import (
	"sync"

	"github.com/rgsolve/rgsolve/internal/kkt"
)

var tuned sync.Map

// T is temporary.
func T(name string, v float64) float64 {
	if f, ok := tuned.Load(name); ok {
		return f.(float64)
	}
	v = kkt.T(name, v)
	tuned.Store(name, v)
	return v
}

// LastError is temporary.
var LastError float64

// Refactors is temporary.
var Refactors int

// Solves is temporary.
var Solves int

// LastP is temporary.
var LastP, LastD float64

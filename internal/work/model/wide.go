package model

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Wide is a sum in twice the working precision (Ogita, Rump and Oishi, "Accurate sum and dot product").
type Wide struct {
	High, Low float64
}

// Add adds v.
func (w *Wide) Add(v float64) { w.High, w.Low = dense.AddExactly(w.High, w.Low, v) }

// AddProduct adds a·b.
func (w *Wide) AddProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids a fused operation
	w.Add(product)
	w.Low += math.FMA(a, b, -product)
}

// Value returns the sum as rounded.
func (w Wide) Value() float64 { return w.High + w.Low }

// Below returns bound − w. The bound may be infinite.
func (w Wide) Below(bound float64) float64 { return bound - w.High - w.Low }

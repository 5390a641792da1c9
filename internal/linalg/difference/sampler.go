package difference

// Function has a value at x and, unless g is nil, stores its gradient in g.
type Function interface {
	Eval(g, x []float64) float64
}

// Sampler evaluates a function along sparse directions. The zero value is ready.
type Sampler struct {
	saved []float64
}

// Value returns f at x + t·d, where d has the given entries. It moves x there and
// puts it back exactly, so its own cost is that of d's nonzeros.
func (s *Sampler) Value(f Function, x []float64, t float64, index []int32, d []float64) float64 {
	if len(s.saved) < len(index) {
		s.saved = make([]float64, len(x))
	}
	for k, j := range index {
		s.saved[k] = x[j]
		x[j] += t * d[k]
	}
	value := f.Eval(nil, x)
	for k, j := range index {
		x[j] = s.saved[k]
	}
	return value
}

package minor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// curved is the least cosine between a step and its change of gradient that
	// counts as positive curvature.
	curved = 1e-8
	// enlargement is the factor by which S grows after a step that shows it too
	// small by as much. It is empirical.
	enlargement = 2.5
	// singular is the share of a diagonal entry below which a pivot is rounding error.
	singular = 1e-12
)

// metric estimates the inverse Hessian on a face as SSᵀ. The columns of S span
// the face, so that directions need no projection.
type metric struct {
	n       int
	columns [][]float64

	length  float64 // of a column for a direction whose curvature is not known
	learned bool    // the columns hold some curvature

	image []float64 // scratch for transform
}

// newMetric starts from the estimate h, or from the identity if h is nil. It is
// restricted to the face w.
func newMetric(w *face, h mat.Symmetric, halted func() bool) *metric {
	s := &metric{n: len(w.x), length: 1, image: make([]float64, len(w.x))}
	if h == nil || isNilPointer(h) {
		s.reset(w.basis())
		return s
	}
	s.factorize(rowsOf(h), halted)
	for _, i := range w.members {
		if !halted() {
			s.restrict(w.constraints[i].normal(s.n))
		}
	}
	return s
}

// factorize overwrites h with its Cholesky factor, which becomes S. A column
// without a positive pivot becomes a unit vector of typical length.
func (s *metric) factorize(h [][]float64, halted func() bool) {
	var missing []int
	logs := 0.0
	for j, column := range h {
		diagonal := column[j]
		clear(column[:j])
		for k := 0; k < j && !halted(); k++ {
			if earlier := h[k]; earlier[j] != 0 {
				dense.Axpy(-earlier[j], earlier[j:], column[j:])
			}
		}
		if pivot := column[j]; pivot > singular*diagonal && diagonal > 0 {
			dense.Scale(1/math.Sqrt(pivot), column)
			logs += math.Log(column[j])
		} else {
			clear(column)
			missing = append(missing, j)
		}
	}
	if s.learned = len(missing) < s.n; s.learned {
		s.length = math.Exp(logs / float64(s.n-len(missing)))
	}
	for _, j := range missing {
		h[j][j] = s.length
	}
	s.columns = h
}

// reset forgets the curvature, and takes the face from its orthonormal basis.
func (s *metric) reset(basis [][]float64) {
	s.columns, s.learned = cone.Zeros(len(basis), s.n), false
	for i, z := range basis {
		dense.Axpy(s.length, z, s.columns[i])
	}
}

// extend widens the face by the unit vector z.
func (s *metric) extend(z []float64) {
	s.columns = append(s.columns, scaled(s.length, z))
}

// restrict narrows the face to the directions orthogonal to a. With c = Sᵀa,
// SSᵀ becomes SSᵀ − (Sc)(Sc)ᵀ/cᵀc.
func (s *metric) restrict(a []float64) {
	cone.Concentrate(s.columns, s.reduce(a))
	s.columns = s.columns[1:]
}

// reduce returns Sᵀv.
func (s *metric) reduce(v []float64) []float64 { return cone.Coordinates(s.columns, v) }

// expand returns Sc.
func (s *metric) expand(c []float64) []float64 { return cone.Combine(s.n, s.columns, c) }

// transform multiplies S on the right by I + weight·abᵀ.
func (s *metric) transform(weight float64, a, b []float64) {
	image := cone.CombineTo(s.image, s.columns, a)
	for i, column := range s.columns {
		dense.Axpy(weight*b[i], image, column)
	}
}

// calibrate scales S, and d and y with it, to the curvature of a step Sd along
// which Sᵀg changed by y. After the first step it only enlarges S: updates soon
// mend a metric that is too large, but one that is too small only slowly.
func (s *metric) calibrate(d, y []float64) {
	if !positiveCurvature(d, y) {
		return
	}
	factor := math.Sqrt(dense.Dot(d, d) / dense.Dot(y, d))
	if s.learned {
		if factor < enlargement {
			return
		}
		factor = enlargement
	}
	for _, column := range s.columns {
		dense.Scale(factor, column)
	}
	dense.Scale(1/factor, d)
	dense.Scale(factor, y)
	s.length, s.learned = s.length*factor, true
}

// bfgs is the BFGS update in product form, for a step Sd along which Sᵀg changed
// by y. Without positive curvature it keeps S. It overwrites y.
func (s *metric) bfgs(d, y []float64) {
	if positiveCurvature(d, y) {
		yd := dense.Dot(y, d)
		ratio := math.Sqrt(yd / dense.Dot(d, d))
		for i := range y {
			y[i] = float64(ratio*d[i]) - y[i]
		}
		s.transform(1/yd, d, y)
	}
}

func positiveCurvature(d, y []float64) bool {
	return dense.Dot(y, d) > curved*dense.Norm2(d)*max(dense.Norm2(y), curved*dense.Norm2(d))
}

// matrix returns SSᵀ, or nil after a halt.
func (s *metric) matrix(halted func() bool) *mat.SymDense {
	upper := make([]float64, s.n*s.n)
	for i := range s.n {
		if halted() {
			return nil
		}
		for _, column := range s.columns {
			dense.Axpy(column[i], column[i:], upper[i*s.n+i:(i+1)*s.n])
		}
	}
	return mat.NewSymDense(s.n, upper)
}

// sum returns αx + βy.
func sum(alpha float64, x []float64, beta float64, y []float64) []float64 {
	z := scaled(alpha, x)
	dense.Axpy(beta, y, z)
	return z
}

// scaled returns αx.
func scaled(alpha float64, x []float64) []float64 {
	z := slices.Clone(x)
	dense.Scale(alpha, z)
	return z
}

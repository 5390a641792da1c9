package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Lukšan's safeguards.
const (
	secantHolds = 1e-12 // ‖d − y‖/‖d‖ below which there is nothing to learn
	leastBeta   = 1e-12 // the update divides by β
	leastOmega  = 1e-8  // below it u is parallel to v, and spans no plane with it
	largestPhi  = 1e4
)

// luksan updates the metric by Lukšan's product-form family, after Davidon. The
// vector u carries earlier steps along, so that n updates with steps of any
// length recover the Hessian of a quadratic.
type luksan struct {
	choice Update
	u      []float64 // in the coordinates of S; nil when there is no memory
}

// forget must follow every other change of S.
func (l *luksan) forget() { l.u = nil }

// update takes in a step Sd along which Sᵀg changed by y. It may overwrite y.
func (l *luksan) update(s *metric, d, y []float64) {
	v := sum(1, d, -1, y)
	length := dense.Norm2(v)
	if length <= secantHolds*dense.Norm2(d) {
		return
	}
	dense.Scale(1/length, v)
	// Without memory u is the reduced gradient, to which d is parallel.
	for _, u := range [][]float64{l.u, d} {
		if u == nil {
			continue
		}
		if t, ok := l.choice.transformation(scaled(1/dense.Norm2(u), u), v, scaled(1/length, y)); ok {
			s.transform(1/t.lambda, t.a, t.b)
			l.u = t.u
			return
		}
	}
	s.bfgs(d, y)
	l.forget()
}

// transformation is T = I + abᵀ/λ, with the next u. For w = βu − αv,
// TTᵀ = I + (vvᵀ − φwwᵀ)/β, det TTᵀ = q and Tu = w.
type transformation struct {
	a, b, u        []float64
	lambda, phi, q float64
}

// transformation returns the update for the unit vectors u and v, with y scaled
// as v was. It reports false if none is safe. The symbols are the paper's.
func (choice Update) transformation(u, v, y []float64) (transformation, bool) {
	alpha, beta, sigma := dense.Dot(u, y), dense.Dot(v, y), dense.Dot(u, v)
	gamma, delta, omega := alpha+sigma, beta+1, 1-sigma*sigma
	if !(math.Abs(beta) >= leastBeta) {
		return transformation{}, false
	}
	if omega <= leastOmega {
		q := delta / beta
		return transformation{a: v, b: scaled(math.Sqrt(q)-1, v), lambda: 1, q: q}, q > 0
	}
	skew := beta*sigma - alpha
	A, B, D := beta*beta*omega, beta*delta*omega, skew*skew
	phi := choice.phi(A, B, D)
	if !(phi >= 0 && phi <= largestPhi) {
		phi = 0
	}
	q := (delta - phi*(B+D)) / beta
	if B+D <= 0 || !(q > 0) {
		return transformation{}, false
	}
	// Either root of φ gives the same TTᵀ. With this one λ cannot cancel.
	lambda := delta + beta*math.Sqrt(q)
	root := math.Copysign(math.Sqrt(phi), skew*lambda)
	lambda += skew * root
	w, z := sum(beta, u, -alpha, v), sum(delta, u, -gamma, v)
	a, b := sum(1, v, root, w), sum(math.Sqrt(q), v, -root, z)
	return transformation{a, b, sum(1/q, z, dense.Dot(a, z)/(lambda*q), b), lambda, phi, q}, lambda != 0
}

func (choice Update) phi(A, B, D float64) float64 {
	switch choice {
	case RankOne:
		return 0
	case DFPLike:
		return D / ((A + D) * (B + D))
	case BFGSLike:
		return D / ((B + D) * (B + D))
	case HoshinoLike:
		return 2 * D / ((A + B + 2*D) * (B + D))
	case UnitDeterminant:
		return 1 / (B + D)
	}
	return max(0, (D-B)/((A+D)*(B+D)))
}

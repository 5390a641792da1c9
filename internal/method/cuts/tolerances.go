package cuts

import "github.com/rgsolve/rgsolve/internal/work/mip"

const (
	// atBound is the distance within which a variable counts as on a bound: the LP's accuracy.
	atBound = mip.Tolerance
	// leastFraction is the distance from a whole number from which a value is worth cutting off.
	leastFraction = 1e-3
	// leastEfficacy is the least distance from the point to a cut that is worth a row. Empirical.
	leastEfficacy = 1e-4
	// roundoff bounds the error of a sum, relative to the sum of its terms' magnitudes. It is
	// some 500 units in the last place, and every right-hand side is relaxed by it.
	roundoff = 1e-13
	// cancelled is the size, relative to the largest, up to which a coefficient is taken for
	// what rounding has left of a zero.
	cancelled = 1e-12
	// horizon is the multiple of 1 + |value| that stands in for the missing bound of a variable
	// whose coefficient has cancelled. Without it, few tableau rows would be of use.
	horizon = 1e5
	// mostDynamism bounds the ratio of a cut's coefficients, so that bases stay well conditioned.
	mostDynamism = 1e6
)

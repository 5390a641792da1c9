package minor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// known is a problem of Hock and Schittkowski, Test Examples for Nonlinear
// Programming Codes. Its function takes complex arguments, so that a complex
// step gives the gradient to full precision.
type known struct {
	name string
	Problem
	f      func(x []complex128) complex128
	start  []float64
	minima []float64
}

func (k known) problem() *Problem {
	const step = 1e-30
	at := func(x []float64, moved int) complex128 {
		z := make([]complex128, len(x))
		for j := range x {
			if z[j] = complex(x[j], 0); j == moved {
				z[j] += step * 1i
			}
		}
		return k.f(z)
	}
	p := k.Problem
	p.Func = func(x []float64) float64 { return real(at(x, -1)) }
	p.Grad = func(grad, x []float64) {
		for j := range grad {
			grad[j] = imag(at(x, j)) / step
		}
	}
	return &p
}

var inf = math.Inf(1)

func vec(v ...float64) []float64     { return v }
func all(n int, v float64) []float64 { return slices.Repeat(vec(v), n) }
func sq(z complex128) complex128     { return z * z }
func re(v float64) complex128        { return complex(v, 0) }

// ln is the logarithm near the positive real axis.
func ln(z complex128) complex128 { return complex(math.Log(real(z)), imag(z)/real(z)) }

func rosenbrock(x []complex128) complex128 { return 100*sq(x[1]-sq(x[0])) + sq(1-x[0]) }

// luksanTable lists the problems of Lukšan's table in its order, without the
// fourth, which is not identified. Two are one problem from different starts.
func luksanTable() []known {
	root3 := math.Sqrt(3)
	hs2 := func(name string, start ...float64) known {
		return known{name, Problem{Lower: vec(-inf, 1.5)}, rosenbrock, start, vec(0.050426187894, 4.9412293180)}
	}
	return []known{
		{"HS62", Problem{A: mat.NewDense(1, 3, all(3, 1)), RowLower: vec(1), RowUpper: vec(1), Lower: all(3, 0), Upper: all(3, 1)},
			func(x []complex128) complex128 {
				return -32.174 * (255*ln((x[0]+x[1]+x[2]+.03)/(.09*x[0]+x[1]+x[2]+.03)) +
					280*ln((x[1]+x[2]+.03)/(.07*x[1]+x[2]+.03)) + 290*ln((x[2]+.03)/(.13*x[2]+.03)))
			}, vec(.7, .2, .1), vec(-26272.514487)},
		{"HS53", Problem{A: mat.NewDense(3, 5, vec(1, 3, 0, 0, 0, 0, 0, 1, 1, -2, 0, 1, 0, 0, -1)),
			RowLower: all(3, 0), RowUpper: all(3, 0), Lower: all(5, -10), Upper: all(5, 10)},
			func(x []complex128) complex128 { return sq(x[0]-x[1]) + sq(x[1]+x[2]-2) + sq(x[3]-1) + sq(x[4]-1) },
			all(5, 2), vec(4.0930232558)},
		hs112(),
		hs2("HS2 near", 2, 2),
		hs2("HS2", -2, 1),
		{"HS21", Problem{A: mat.NewDense(1, 2, vec(10, -1)), RowLower: vec(10), Lower: vec(2, -50), Upper: vec(50, 50)},
			func(x []complex128) complex128 { return 0.01*sq(x[0]) + sq(x[1]) - 100 }, vec(-1, -1), vec(-99.96)},
		{"HS24", Problem{A: mat.NewDense(2, 2, vec(1/root3, -1, 1, root3)), RowLower: all(2, 0), RowUpper: vec(inf, 6), Lower: all(2, 0)},
			func(x []complex128) complex128 { return (sq(x[0]-3) - 9) * sq(x[1]) * x[1] / re(27*root3) }, vec(1, .5), vec(-1)},
		{"HS37", Problem{A: mat.NewDense(1, 3, vec(1, 2, 2)), RowLower: vec(0), RowUpper: vec(72), Lower: all(3, 0), Upper: all(3, 42)},
			func(x []complex128) complex128 { return -x[0] * x[1] * x[2] }, all(3, 10), vec(-3456)},
		{"HS41", Problem{A: mat.NewDense(1, 4, vec(1, 2, 2, -1)), RowLower: vec(0), RowUpper: vec(0), Lower: all(4, 0), Upper: vec(1, 1, 1, 2)},
			func(x []complex128) complex128 { return 2 - x[0]*x[1]*x[2] }, vec(.5, .25, .25, 1.5), vec(1.9259259259)},
		{"HS45", Problem{Lower: all(5, 0), Upper: vec(1, 2, 3, 4, 5)},
			func(x []complex128) complex128 { return 2 - x[0]*x[1]*x[2]*x[3]*x[4]/120 }, all(5, 2), vec(1)},
		hs86(), hs84(), hs119(),
	}
}

func hs112() known {
	c := vec(6.089, 17.164, 34.054, 5.914, 24.721, 14.986, 24.1, 10.708, 26.662, 22.179)
	a := mat.NewDense(3, 10, vec(
		1, 2, 2, 0, 0, 1, 0, 0, 0, 1,
		0, 0, 0, 1, 2, 1, 1, 0, 0, 0,
		0, 0, 1, 0, 0, 0, 1, 1, 2, 1))
	return known{"HS112", Problem{A: a, RowLower: vec(2, 1, 1), RowUpper: vec(2, 1, 1), Lower: all(10, 1e-6)},
		func(x []complex128) (f complex128) {
			var total complex128
			for _, xj := range x {
				total += xj
			}
			for j, xj := range x {
				f += xj * (ln(xj/total) - re(c[j]))
			}
			return f
		}, all(10, .1), vec(-47.761090859)}
}

func hs86() known {
	c := mat.NewSymDense(5, vec(30, -20, -10, 32, -10, -20, 39, -6, -31, 32, -10, -6, 10, -6, -10,
		32, -31, -6, 39, -20, -10, 32, -10, -20, 30))
	c.ScaleSym(2, c)
	a := mat.NewDense(10, 5, vec(-16, 2, 0, 1, 0, 0, -2, 0, 4, 2, -3.5, 0, 2, 0, 0, 0, -2, 0, -4, -1, 0, -9, -2, 1, -2.8,
		2, 0, -4, 0, 0, -1, -1, -1, -1, -1, -1, -2, -3, -2, -1, 1, 2, 3, 4, 5, 1, 1, 1, 1, 1))
	return known{"HS86", Problem{A: a, RowLower: vec(-40, -2, -.25, -4, -4, -1, -40, -60, 5, 1), Lower: all(5, 0),
		Cost: vec(-15, -27, -36, -18, -12), Q: c},
		func(x []complex128) (f complex128) {
			for j, d := range vec(4, 8, 10, 6, 2) {
				f += re(d) * sq(x[j]) * x[j]
			}
			return f
		}, vec(0, 0, 0, 0, 1), vec(-32.348678966)}
}

// hs84 is in the variables x₁ and x₁xᵢ, which make it linear.
func hs84() known {
	a := mat.NewDense(11, 5, nil)
	a.SetRow(0, vec(-145421.402, 2931.1506, -40.427932, 5106.192, 15711.36))
	a.SetRow(1, vec(-155011.1084, 4360.53352, 12.9492344, 10236.884, 13176.786))
	a.SetRow(2, vec(-326669.5104, 7390.68412, -27.8986976, 16643.076, 30988.146))
	for j, ratios := range [][2]float64{{1.2, 2.4}, {20, 60}, {9, 9.3}, {6.5, 7}} {
		a.Set(3+2*j, 0, -ratios[0])
		a.Set(3+2*j, j+1, 1)
		a.Set(4+2*j, 0, ratios[1])
		a.Set(4+2*j, j+1, -1)
	}
	return known{"HS84", Problem{A: a, RowLower: all(11, 0), RowUpper: append(vec(294000, 294000, 277200), all(8, inf)...),
		Lower: append(vec(0), all(4, -inf)...), Upper: append(vec(1000), all(4, inf)...),
		Cost: vec(8720288.849, -150512.5253, 156.6950325, -476470.3222, -729482.8271)},
		func([]complex128) complex128 { return 24345 }, scaled(2.52, vec(1, 2, 37.5, 9.25, 6.8)), vec(-5280335.1332)}
}

func hs119() known {
	a := mat.NewDense(8, 16, nil)
	a.Copy(mat.NewDense(8, 8, vec(
		.22, .2, .19, .25, .15, .11, .12, .13, -1.46, 0, -1.3, 1.82, -1.15, 0, .8, 0,
		1.29, -.89, 0, 0, -1.16, -.96, 0, -.49, -1.1, -1.06, .95, -.54, 0, -1.78, -.41, 0,
		0, 0, 0, -1.43, 1.51, .59, -.33, -.43, 0, -1.72, -.33, 0, 1.62, 1.24, .21, -.26,
		1.12, 0, 0, .31, 0, 0, 1.12, 0, 0, .45, .26, -1.1, .58, 0, -1.03, .1)))
	for k := range 8 {
		a.Set(k, 8+k, 1)
	}
	a.Set(6, 8, -.36)
	b := vec(2.5, 1.1, -3.1, -3.5, 1.3, 2.1, 2.3, -1.5)
	partners := [16][]int{{4, 7, 8, 16}, {3, 7, 10}, {7, 9, 10, 14}, {7, 11, 15}, {6, 10, 12, 16}, {8, 15},
		{11, 13}, {10, 15}, {12, 16}, {14}, {13}, {14}, {14}}
	return known{"HS119", Problem{A: a, RowLower: b, RowUpper: b, Lower: all(16, 0), Upper: all(16, 5)},
		func(x []complex128) (f complex128) {
			term := func(j int) complex128 { return sq(x[j]) + x[j] + 1 }
			for i, list := range partners {
				f += sq(term(i))
				for _, j := range list {
					f += term(i) * term(j-1)
				}
			}
			return f
		}, all(16, 10), vec(244.89969752)}
}

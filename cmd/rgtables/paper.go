package main

import (
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/netlib"
)

// table is one of the paper's experiments.
type table struct {
	title  string
	method rgsolve.Method
	build  func(a mat.Matrix, seed uint64) (*netlib.TestProblem, error)

	// published has a line for each matrix: its name, and the paper's it, NF,
	// NG, δx, δf and, where given, h_r and h_c.
	published string
}

var tables = []table{
	{"Table 1: Rosenbrock, conjugate gradients", rgsolve.CG, netlib.Rosenbrock, `
		BRANDY     2478   7566   9840   2e-8  5e-13  1e-11  2e-20
		CAPRI      5907  14941  20481   7e-8  8e-12  2e-12  4e-19
		GROW7       381    749   1009   2e-8  1e-12  6e-12  2e-20
		GROW15     1180   2867   3723   2e-8  2e-12  2e-11  1e-16
		SCTAP1    12817  26659  39032   2e-7  1e-10   2e-9  8e-20
		FINNIS     5685  16588  21633   3e-8  4e-12   6e-9  2e-12
		GFRD-PNC  16663  35208  51085   4e-6   6e-8   5e-8  2e-17
		E226        592    590    857   1e-8  4e-13  3e-12  4e-12
		SCFXM1     3537   6749   9736   7e-8  1e-11  9e-11  3e-19
		LOTFI      1544   3919   5121   8e-9   3e-9  5e-10  3e-10
	`},
	{"Table 2: Rosenbrock, BFGS", rgsolve.BFGS, netlib.Rosenbrock, `
		BRANDY      561    927   1284   1e-8  2e-12  1e-11  9e-20
		CAPRI      1306   2228   3167   6e-9  1e-13  7e-11  1e-19
		GROW7       370    646    895   9e-9  5e-15  5e-12  1e-20
		GROW15      709    946   1331   5e-9  3e-13  2e-11  2e-17
		SCTAP1     2211   3812   5438   3e-7  1e-10   4e-9  3e-20
		FINNIS     1976   2980   4316   3e-8  1e-12  4e-10  3e-12
		GFRD-PNC   2189   2954   4358   3e-6   7e-9   5e-8  3e-17
		E226        407    168    249   2e-8  3e-12  9e-13  8e-11
		SCFXM1     1261   1623   2334   2e-8  4e-12  9e-11  3e-18
		LOTFI       616    683    957   5e-9  2e-13   2e-8   5e-8
	`},
	{"Table 3: polynomial fit, r-algorithm", rgsolve.RAlgorithm, netlib.PolynomialFit, `
		SC105       204    593    146  0.027 4.7e-6
		KB2         357   3117    322 2.3e-4 2.6e-6
		RECIPE      440   2697    399  0.022 2.2e-4
		SC50A       227   1489    190 4.8e-9 3.6e-8
		SC50B       156   1112    126 6.7e-9 2.9e-8
		SHARE2B     469   2323    382 2.4e-3 2.3e-5
	`},
}

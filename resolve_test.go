package rgsolve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// editor makes random edits of a convex problem, through a Builder and a Solver.
type editor struct {
	*rand.Rand
	kind    string
	spread  int // new rows are multiplied by up to 2 to this power, or its inverse
	builder rgsolve.Builder
	solver  rgsolve.Solver
	p       *rgsolve.Problem
}

func (e *editor) coefficient() float64 {
	return math.Ldexp(float64(1+e.IntN(7)), e.IntN(5)-2) * float64(2*min(1, e.IntN(4))-1)
}

func (e *editor) someVar() rgsolve.Var { return rgsolve.Var(e.IntN(len(e.p.Cost))) }
func (e *editor) someRow() rgsolve.Row { return rgsolve.Row(e.IntN(len(e.p.RowUpper))) }

func (e *editor) addVar() {
	upper := 1 + 4*e.Float64()
	if e.kind == "lp" && e.IntN(8) == 0 {
		upper = math.Inf(1)
	}
	v := e.builder.Var("", 0, upper, e.NormFloat64()-1)
	for range min(3, len(e.p.RowUpper)) {
		e.builder.AddTerms(e.someRow(), v.Times(e.coefficient()))
	}
	if e.kind == "qp" && e.IntN(2) == 0 {
		e.builder.AddProduct(0.1+e.Float64(), v, v)
	}
}

func (e *editor) addRow() {
	unit := math.Ldexp(1, e.IntN(2*e.spread+1)-e.spread)
	row := e.builder.AtMost("", unit*(20*e.Float64()-1))
	for range 4 {
		e.builder.AddTerms(row, e.someVar().Times(unit*e.coefficient()))
	}
}

// edit returns the matrices that it may have changed.
func (e *editor) edit() rgsolve.Changes {
	p := e.p
	switch choice := e.IntN(9); {
	case choice == 0:
		p.RowUpper[e.someRow()] = 20 * e.Float64()
		return rgsolve.Changes{}
	case choice == 1:
		p.Upper[e.someVar()] = float64(e.IntN(4))
		return rgsolve.Changes{}
	case choice == 2:
		p.Cost[e.someVar()] = e.NormFloat64()
		return rgsolve.Changes{}
	case choice == 3:
		e.builder.AddTerms(e.someRow(), e.someVar().Times(e.coefficient()))
	case choice == 4 && len(p.RowUpper) > 4:
		rows := []rgsolve.Row{e.someRow(), e.someRow()}
		e.builder.RemoveRows(rows...)
		e.solver.RemoveRows(rows...)
	case choice == 5 && len(p.Cost) > 4:
		vars := []rgsolve.Var{e.someVar(), e.someVar()}
		e.builder.RemoveVars(vars...)
		e.solver.RemoveVars(vars...)
		return rgsolve.Changes{A: true, Q: true}
	case choice%2 == 0:
		e.addRow()
	default:
		e.addVar()
		return rgsolve.Changes{A: true, Q: true}
	}
	return rgsolve.Changes{A: true}
}

func softplus(grad, x []float64) (f float64, err error) {
	for j, v := range x {
		f += math.Log1p(math.Exp(v))
		if grad != nil {
			grad[j] = 1 / (1 + math.Exp(-v))
		}
	}
	return f, nil
}

func resultVectors(r *rgsolve.Result) string {
	return fmt.Sprint(r.X, r.Activities, r.Y, r.ReducedCosts, r.ColumnStates, r.RowStates, r.Certificate)
}

// agreesWithFreshSolve compares the status and the objective.
func agreesWithFreshSolve(t *testing.T, p *rgsolve.Problem, got *rgsolve.Result, err error) bool {
	t.Helper()
	want, freshErr := rgsolve.Solve(context.Background(), p, nil)
	if err != nil || freshErr != nil {
		t.Fatal(err, freshErr)
	}
	same := got.Status == want.Status &&
		(want.Status != rgsolve.Optimal || math.Abs(got.Objective-want.Objective) <= 1e-6*math.Abs(want.Objective)+1e-30)
	if !same {
		t.Errorf("re-solve: %s %g; fresh: %s %g", got.Status, got.Objective, want.Status, want.Objective)
	}
	return same
}

func TestEditsGiveTheOptimumOfAFreshSolve(t *testing.T) {
	for _, kind := range []string{"lp", "qp", "callback"} {
		for seed := range uint64(20) {
			e := &editor{Rand: rand.New(rand.NewPCG(seed, 1)), kind: kind}
			if seed%4 == 3 {
				e.spread = 8
			}
			e.p = built(t, &e.builder)
			for range 15 {
				e.addVar()
			}
			for range 10 {
				e.addRow()
			}
			if kind == "callback" {
				e.p.FuncGrad = softplus
			}
			options := &rgsolve.Options{ProductForm: seed%5 == 0}
			earlier := map[*rgsolve.Result]string{}
			for step := range 40 {
				var changed rgsolve.Changes
				for range 1 + e.IntN(2) {
					more := e.edit()
					changed = rgsolve.Changes{A: changed.A || more.A, Q: changed.Q || more.Q}
				}
				built(t, &e.builder)
				if step%2 == 0 {
					changed = rgsolve.Changes{A: true, Q: true}
				}
				if step%7 == 3 { // an unfinished solve must leave nothing behind that misleads the next
					if _, err := e.solver.Resolve(context.Background(), e.p, changed, &rgsolve.Options{IterationLimit: 1}); err != nil {
						t.Fatal(err)
					}
				}
				res, err := e.solver.Resolve(context.Background(), e.p, changed, options)
				if !agreesWithFreshSolve(t, e.p, res, err) {
					t.Fatalf("%s, seed %d, step %d", kind, seed, step)
				}
				earlier[res] = resultVectors(res)
			}
			for res, vectors := range earlier {
				if resultVectors(res) != vectors {
					t.Fatalf("%s, seed %d: an earlier result was overwritten", kind, seed)
				}
			}
		}
	}
}

func TestSolverSeesMatricesChangedInPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	dense, byKey, q := mat.NewDense(4, 6, nil), sparse.NewDOK(4, 6), mat.NewDiagDense(6, slices.Repeat([]float64{1}, 6))
	for name, a := range map[string]mat.Mutable{"dense": dense, "in any order": byKey} {
		p := &rgsolve.Problem{A: a, Q: q, RowUpper: []float64{1, 2, 3, 4}, Lower: make([]float64, 6), Cost: []float64{-9, -8, -7, -6, -5, -4}}
		var solver rgsolve.Solver
		for step := range 120 {
			switch step % 3 {
			case 0:
				a.Set(random.IntN(4), random.IntN(6), float64(random.IntN(4)*random.IntN(20)))
			case 1:
				q.SetDiag(random.IntN(6), 0.5+random.Float64())
			}
			res, err := solver.Solve(context.Background(), p, nil)
			if !agreesWithFreshSolve(t, p, res, err) {
				t.Fatalf("%s, step %d", name, step)
			}
		}
	}
}

func TestResolveWithBoundsThatHaveBecomeExtreme(t *testing.T) {
	p := &rgsolve.Problem{A: mat.NewDense(2, 2, []float64{1, 2, 3, 1}), Lower: []float64{0, 0}, Cost: []float64{1, 1}}
	var solver rgsolve.Solver
	for _, size := range []float64{1, 1e-12, 2e-12, 1, 0, 1e-15, 1e12, 1e-3, 1e-6, 1e-9} {
		p.RowLower = []float64{4 * size, 7 * size}
		res, err := solver.Solve(context.Background(), p, nil)
		if err != nil || res.Status != rgsolve.Optimal || math.Abs(res.Objective-3*size) > 1e-9*size {
			t.Fatalf("at size %g: %+v, %v", size, res, err)
		}
	}
}

func TestRemovalKeepsTheBasis(t *testing.T) {
	e := &editor{Rand: rand.New(rand.NewPCG(1, 1))}
	e.p = built(t, &e.builder)
	for range 60 {
		e.addVar()
	}
	for range 60 {
		e.addRow()
		e.p.RowUpper[len(e.p.RowUpper)-1]++
	}
	before, err := e.solver.Solve(context.Background(), built(t, &e.builder), nil)
	if err != nil || before.Iterations == 0 {
		t.Fatal(before, err)
	}
	row := rgsolve.Row(slices.Index(before.RowStates, rgsolve.Basic))
	v := rgsolve.Var(slices.Index(before.ColumnStates, rgsolve.AtLower))
	e.builder.RemoveRows(row)
	e.builder.RemoveVars(v)
	e.solver.RemoveRows(row, 1000, -1)
	e.solver.RemoveVars(v)
	after, err := e.solver.Solve(context.Background(), built(t, &e.builder), nil)
	if err != nil || after.Iterations != 0 || math.Abs(after.Objective-before.Objective) > 1e-9 {
		t.Errorf("%d iterations from %g to %g, error %v", after.Iterations, before.Objective, after.Objective, err)
	}
}

func TestBuilderRemoves(t *testing.T) {
	var b rgsolve.Builder
	x, y, z := b.Var("x", 0, 1, 1), b.Var("y", 0, 2, 2), b.Var("z", 0, 3, 3)
	first := b.AtMost("first", 4, x.Times(1), z.Times(2))
	b.AtMost("second", 5, x.Times(3), y.Times(4), z.Times(5))
	b.AddProduct(1, z, z)
	b.AddProduct(1, x, y)
	p := built(t, &b)
	oldA, oldEntries := p.A, mat.DenseCopyOf(p.A)
	p.Nonlinear = []int{int(z)}

	b.RemoveRows(first)
	b.RemoveVars(x, x)
	b.AtMost("first", 6, rgsolve.Var(0).Times(7))
	built(t, &b)
	if !mat.Equal(p.A, mat.NewDense(2, 2, []float64{4, 5, 7, 0})) || !mat.Equal(p.Q, mat.NewDiagDense(2, []float64{0, 2})) {
		t.Errorf("A =\n%v\nQ =\n%v", mat.Formatted(p.A), mat.Formatted(p.Q))
	}
	if got := fmt.Sprint(p.ColumnNames, p.RowNames, p.Cost, p.RowUpper, p.Nonlinear); got != "[y z] [second first] [2 3] [5 6] [1]" {
		t.Error(got)
	}
	if !mat.Equal(oldA, oldEntries) {
		t.Error("an earlier A has changed")
	}
	b.RemoveVars(1)
	if _, err := b.Problem(); !errors.As(err, new(*rgsolve.InputError)) {
		t.Errorf("the removal of a nonlinear variable gave %v", err)
	}
}

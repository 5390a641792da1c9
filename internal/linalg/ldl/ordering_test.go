package ldl

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// fillByElimination counts the entries of L the slow way.
func fillByElimination(g *graph, order []int32) (fill float64) {
	n, place := len(order), invert(order)
	joined := make([]bool, n*n)
	for i := range int32(n) {
		for _, j := range g.neighbours(i) {
			joined[int(place[i])*n+int(place[j])] = true
		}
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if joined[k*n+i] {
				fill++
				for j := i + 1; j < n; j++ {
					joined[i*n+j] = joined[i*n+j] || joined[k*n+j]
				}
			}
		}
	}
	return fill
}

func TestOrderingKeepsStagesAndPredictsFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for n := range 120 {
		g := newGraph(randomSystem(rng, n, rng.IntN(6*n+1)).off)
		stage := make([]int32, n)
		for i := range stage {
			stage[i] = rng.Int32N(int32(n%3 + 1))
		}
		order := minimumDegree(g, stage, n, &pacer{halted: never})
		if !slices.Equal(slices.Sorted(slices.Values(order)), identity(n)) {
			t.Fatalf("size %d: %v is no permutation", n, order)
		}
		if !slices.IsSortedFunc(order, func(i, j int32) int { return int(stage[i] - stage[j]) }) {
			t.Fatalf("size %d: the stages are mixed", n)
		}
		if got, want := newTree(g, order).fill, fillByElimination(g, order); got != want {
			t.Fatalf("size %d: predicted fill %v, want %v", n, got, want)
		}
	}
}

func TestForestHasNoFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	const n = 3000
	var entries sparse.Triplets
	for i := 2; i < n; i++ {
		entries.Add(i, rng.IntN(i), 1)
	}
	if fill := bestTree(newGraph(entries.Matrix(n, n)), never).fill; fill != n-2 {
		t.Errorf("fill %v for %d edges", fill, n-2)
	}
}

func TestBisectionOfASquare(t *testing.T) {
	const side = 60
	g := newGraph(grid(side, side).off)
	d := newDissection(g, nil, filled(g.nodes(), none), &pacer{halted: never})
	c := d.bisect(g.induce(identity(g.nodes()), d.local))
	for i := range int32(g.nodes()) {
		for _, j := range g.neighbours(i) {
			if c.part[i] == left && c.part[j] == right {
				t.Fatalf("edge %d–%d is not cut", i, j)
			}
		}
	}
	if w := c.weight; w[separator] > 1.2*side || min(w[left], w[right]) < side*side/3 {
		t.Errorf("parts of %v nodes", w)
	}
}

func TestDissectionOfACubeRivalsMinimumDegree(t *testing.T) {
	g, pacer := newGraph(grid(16, 16, 16).off), &pacer{halted: never}
	flops := func(stage []int32) float64 { return newTree(g, minimumDegree(g, stage, g.nodes(), pacer)).flops }
	if dissected, plain := flops(dissect(g, g.nodes(), pacer)), flops(nil); dissected > 1.25*plain {
		t.Errorf("%g flops, against %g by minimum degree", dissected, plain)
	}
}

func TestDissectionIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const blocks = 3
	var entries sparse.Triplets
	square := grid(30, 30).off
	n := square.Cols()
	for j := range blocks * n {
		rows, _ := square.Column(j % n)
		for _, i := range rows {
			entries.Add(j/n*n+int(i), j, 1)
		}
	}
	g := newGraph(entries.Matrix(blocks*n, blocks*n))
	alone := dissect(g, n, &pacer{halted: never})
	runtime.GOMAXPROCS(4)
	if !slices.Equal(dissect(g, n, &pacer{halted: never}), alone) {
		t.Error("the stages differ")
	}
	for block := range slices.Chunk(alone, n) {
		if slices.Max(block) != maxDepth {
			t.Errorf("a component's first separator has the stage %d", slices.Max(block))
		}
	}
}

func TestHubsComeLast(t *testing.T) {
	const chains, length = 200, 110
	var entries sparse.Triplets
	for i := length; i < (chains+1)*length; i++ {
		if entries.Add(i, i%length, 1); i%length > 0 {
			entries.Add(i, i-1, 1)
		}
	}
	s := dominant((chains+1)*length, entries)
	if h := findHubs(newGraph(s.off), 1000); h.count != length || !h.slow {
		t.Errorf("hubs %+v, want %d slow ones", h, length)
	}
	if _, residual, _ := s.solve(s.analyze(true)); !(residual < 1e-11) {
		t.Errorf("residual %g", residual)
	}
}

package model

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func steps(m *Monitor, count int) {
	for range count {
		m.Step()
	}
}

func TestPhasesListWhatRan(t *testing.T) {
	var m Monitor
	m.Begin("preparation")
	m.Auxiliary("empty")()
	end := m.Auxiliary("phase 1")
	m.Begin("dual")
	m.Auxiliary("inner")()
	steps(&m, 2)
	end()
	for range 3 {
		m.Begin("bfgs")
		steps(&m, 4)
		m.BeginTentative("check")
	}
	m.Begin("newton")
	m.BeginTentative("check")
	got := ""
	for _, p := range m.EndPhases() {
		got += fmt.Sprintf("%s %d, ", p.Name, p.Iterations)
	}
	if want := "preparation 0, phase 1 2, bfgs 12, newton 0, check 0, "; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestPhasesAccountForEverything(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := Monitor{Began: time.Now().Add(-time.Hour)}
		m.Begin("preparation")
		for range rng.IntN(30) {
			switch name := string(rune('a' + rng.IntN(3))); rng.IntN(3) {
			case 0:
				m.Begin(name)
			case 1:
				m.BeginTentative(name)
			default:
				end := m.Auxiliary(name)
				steps(&m, rng.IntN(2))
				end()
			}
			steps(&m, rng.IntN(2))
		}
		var total Phase
		for _, p := range m.EndPhases() {
			if p.Name == total.Name || p.Elapsed < 0 {
				t.Fatalf("seed %d: %v follows %s", seed, p, total.Name)
			}
			total = Phase{p.Name, total.Iterations + p.Iterations, total.Elapsed + p.Elapsed}
		}
		if total.Iterations != m.Iterations || total.Elapsed < time.Hour || total.Elapsed > time.Since(m.Began) {
			t.Fatalf("seed %d: %v in all, of %d iterations", seed, total, m.Iterations)
		}
	}
}

func TestAFewPhasesAllocateNothing(t *testing.T) {
	m := new(Monitor)
	allocations := testing.AllocsPerRun(10, func() {
		*m = Monitor{}
		for _, name := range []string{"preparation", "interior", "crossover", "newton", "check"} {
			m.Begin(name)
		}
		m.EndPhases()
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

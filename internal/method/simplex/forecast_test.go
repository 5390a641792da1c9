package simplex

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func TestARunThatWasGivenUpCanGoOn(t *testing.T) {
	run := func(giveUpAt int) (value float64, forecasts []Forecast) {
		w := &work.Space{Tolerances: model.Tolerances{Primal: 1e-7, Dual: 1e-6}}
		w.Load(covering(400, 1200), false, new(model.Monitor))
		w.Begin(nil)
		var s Solver
		s.Run(w, Options{GiveUp: func(f Forecast) bool {
			forecasts = append(forecasts, f)
			return len(forecasts) == giveUpAt
		}})
		if gaveUp := w.Point.Status == model.TooManyChanges; gaveUp != (giveUpAt > 0) {
			t.Fatalf("status %v after %d forecasts", w.Point.Status, len(forecasts))
		}
		w.Source = work.Resumed
		if s.Run(w, Options{Method: Dual}); w.Point.Status != model.Optimal {
			t.Fatalf("status %v", w.Point.Status)
		}
		return objective(w.Model, w.Point), forecasts
	}
	want, forecasts := run(0)
	total, early := forecasts[len(forecasts)-1].Spent, forecasts[2]
	if early.Spent+early.Remaining < total/10 || early.Spent+early.Remaining > 10*total {
		t.Errorf("forecast %+v of %g in all", early, total)
	}
	if got, _ := run(3); math.Abs(got-want) > 1e-7*want {
		t.Errorf("objective %g, want %g", got, want)
	}
}

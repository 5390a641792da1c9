package engine

import (
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func TestAStallInPhaseOneStands(t *testing.T) {
	s := &solve{Engine: new(Engine), Settings: Settings{Method: BFGS}}
	s.whole = lptest.New(1, 12, model.Optimal).Model
	s.loadWhole(nil)
	s.space.Point.Status = model.Stalled
	if next := s.review(); next.goOn || s.space.Point.Status != model.Stalled {
		t.Errorf("got %+v with status %d", next, s.space.Point.Status)
	}
}

package nonsmooth

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// placeCentre brings the centre near the origin, out of the start's corner, and
// then to the middle of each coordinate's room in turn.
func (s *space) placeCentre() {
	const sweeps = 4
	d := s.differences
	z := s.coordinates(d.centre)
	dense.Scale(1/max(1, dense.NormInf(z)), z)
	if d.inward != nil {
		s.stepInward(z, d.inward)
	}
	s.locate(z)
	for range sweeps {
		for _, edge := range d.edges {
			if s.monitor.Halted() {
				break
			}
			ahead, back := min(1, s.edgeRoom(edge, 1)), min(1, s.edgeRoom(edge, -1))
			for k, j := range edge.Index {
				s.x[j] += edge.Value[k] * (ahead - back) / 2
			}
		}
	}
	s.locate(s.coordinates(s.x))
	copy(d.centre, s.x)
	d.radius = math.Inf(1)
	for j, reach := range s.reach {
		if reach > 0 {
			d.radius = min(d.radius, s.slack(bound{j, 1})/reach, s.slack(bound{j, -1})/reach)
		}
	}
}

// edgeRoom returns the longest feasible step from x along sign·edge.
func (s *space) edgeRoom(edge feasible.Direction, sign float64) float64 {
	room := math.Inf(1)
	for k, j := range edge.Index {
		rate := sign * edge.Value[k]
		room = min(room, max(0, s.slack(bound{int(j), math.Copysign(1, rate)}))/math.Abs(rate))
	}
	return room
}

// moveInside moves z towards the centre until every bound is at least the given
// distance away, which must be less than the radius. It sets x to the result.
func (s *space) moveInside(z []float64, distance float64) {
	centre := s.differences.centre
	s.locate(z)
	share := 0.0
	for j, reach := range s.reach {
		for _, sign := range [...]float64{1, -1} {
			if lack := distance*reach - s.slack(bound{j, sign}); reach > 0 && lack > 0 {
				share = max(share, lack/(sign*(s.x[j]-centre[j])))
			}
		}
	}
	if share > 0 {
		way := s.coordinates(centre)
		dense.Axpy(-1, z, way)
		dense.Axpy(min(1, share), way, z)
		s.locate(z)
	}
}

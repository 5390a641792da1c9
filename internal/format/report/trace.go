package report

import "github.com/rgsolve/rgsolve"

// traceLength bounds the points kept: about one for each pixel of a plot.
const traceLength = 512

// Trace records a solve's progress in bounded memory. When it fills, it drops
// every second point and goes on at half the rate. The zero value is empty.
type Trace struct {
	points []rgsolve.Progress
	last   rgsolve.Progress
	seen   int
	halved int // the points kept are 2^halved reports apart
}

// Add records p.
func (t *Trace) Add(p rgsolve.Progress) {
	if t.seen%(1<<t.halved) == 0 {
		if len(t.points) == traceLength {
			for k := range traceLength / 2 {
				t.points[k] = t.points[2*k]
			}
			t.points = t.points[:traceLength/2]
			t.halved++
		}
		t.points = append(t.points, p)
	}
	t.last = p
	t.seen++
}

// series returns one figure against iteration, from the first report to the last.
func (t *Trace) series(figure func(rgsolve.Progress) float64) []point {
	if t == nil {
		return nil
	}
	var points []point
	for _, p := range t.points {
		points = append(points, point{float64(p.Iteration), figure(p)})
	}
	if t.seen > 0 && (t.seen-1)%(1<<t.halved) != 0 {
		points = append(points, point{float64(t.last.Iteration), figure(t.last)})
	}
	return points
}

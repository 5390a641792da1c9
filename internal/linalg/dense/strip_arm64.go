//go:build !noasm

package dense

func packLane(to, d, a []float64, l *laneSource) {
	paired := len(d) &^ 1
	if paired > 0 {
		packLaneNEON(to, d[:paired], a, &l.offset, &l.mask)
	}
	if paired < len(d) {
		packLaneGo(to[paired*stripWidth:], d[paired:], a[paired:], l)
	}
}

//go:noescape
func packLaneNEON(to, d, a []float64, offsets *[Lane]int, mask *[Lane]int64)

//go:noescape
func solveRows(a []float64, stride int, c *Corner, wide bool)

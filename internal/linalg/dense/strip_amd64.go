//go:build !noasm

package dense

func packLane(to, d, a []float64, l *laneSource) {
	whole := len(d) &^ (Lane - 1)
	if !hasAVX2 || whole == 0 {
		packLaneGo(to, d, a, l)
		return
	}
	packLaneAVX2(to, d[:whole], a, &l.offset, &l.mask)
	if last := len(d) - Lane; whole < len(d) { // it overlaps the others
		packLaneAVX2(to[last*stripWidth:], d[last:], a[last:], &l.offset, &l.mask)
	}
}

//go:noescape
func packLaneAVX2(to, d, a []float64, offsets *[Lane]int, mask *[Lane]int64)

func solveRows(a []float64, stride int, c *Corner, wide bool) {
	if hasAVX2 {
		solveRowsAVX2(a, stride, c, wide)
	} else {
		solveRowsGo(a, stride, c, wide)
	}
}

//go:noescape
func solveRowsAVX2(a []float64, stride int, c *Corner, wide bool)

//go:build !(amd64 || arm64) || noasm

package dense

func packLane(to, d, a []float64, l *laneSource) { packLaneGo(to, d, a, l) }

func solveRows(a []float64, stride int, c *Corner, wide bool) { solveRowsGo(a, stride, c, wide) }

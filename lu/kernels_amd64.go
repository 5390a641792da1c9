//go:build !noasm

package lu

import "golang.org/x/sys/cpu"

// stream applies the terms to x, which must hold every index that they name.
func stream(terms []term, way direction, x []float64) {
	if way == forward {
		streamForward(terms, x)
	} else {
		streamBackward(terms, x)
	}
}

//go:noescape
func streamForward(terms []term, x []float64)

//go:noescape
func streamBackward(terms []term, x []float64)

// streamTransposed applies the transposes of the terms, forward.
//
//go:noescape
func streamTransposed(terms []term, x []float64)

// sift clears the entries of x up to drop, lists the others in pattern, which
// must be as long as x, and returns their number.
func sift(pattern []int32, x []float64, drop float64) int {
	count, done := 0, 0
	if cpu.X86.HasAVX && cpu.X86.HasPOPCNT {
		done = len(x) &^ 3
		count = siftAVX(pattern[:done], x[:done], drop, &setBits)
	}
	return siftGo(pattern, count, x, done, drop)
}

// setBits lists the bits that are set in each mask of four.
var setBits = [16][4]int32{
	{}, {0}, {1}, {0, 1}, {2}, {0, 2}, {1, 2}, {0, 1, 2},
	{3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3},
}

//go:noescape
func siftAVX(pattern []int32, x []float64, drop float64, setBits *[16][4]int32) int

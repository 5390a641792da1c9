package main

import (
	"runtime"
	"runtime/debug"
	"syscall"
)

// leastHugeInput is the size of a file from which huge pages save more than the
// collection that they take. Empirical.
const leastHugeInput = 192 << 10

// useHugePages asks for huge pages for the start of the heap, which many systems give only
// on request. Faults on small ones take a fifth of the time of a middling model.
//
// The runtime maps the heap as it grows, which would undo an earlier request. So the request is made for
// a block that is never touched, and a collection hands that back. The rest of the heap keeps small
// pages, since a virtual machine whose host has reclaimed its free memory pays more for huge ones.
func useHugePages(inputSize int64) {
	if inputSize < leastHugeInput {
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	_ = syscall.Madvise(make([]byte, garbageAllowance), syscall.MADV_HUGEPAGE) // a refusal costs only time
	runtime.GC()
}

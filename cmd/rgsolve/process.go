package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"syscall"
)

// interruptible returns a context that ends at the first Ctrl-C or SIGTERM. A
// second one kills the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	// Listening starts two threads, which a small solve need not wait for.
	go func() {
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		<-signals
		signal.Stop(signals)
		cancel()
	}()
	return ctx
}

// The heap may grow between collections by garbageAllowance bytes or by
// leastGrowth per cent, whichever is more. So small models are never collected,
// and large ones take less than the default of twice their live data. The
// solver's arrays hold no pointers, which makes a collection cheap.
const (
	garbageAllowance = 32 << 20
	leastGrowth      = 40

	// The runtime takes the heap to be at least this large.
	smallestHeap = 4 << 20
)

// tuneCollector paces the garbage collector, unless the user has.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		paceCollector(0)
	}
}

// paceCollector sets the growth for a heap of the given size, and has itself
// called again after the next collection.
func paceCollector(heap uint64) {
	debug.SetGCPercent(max(leastGrowth, int(100*garbageAllowance/max(heap, smallestHeap))))
	runtime.SetFinalizer(new(*byte), func(**byte) {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		paceCollector(stats.HeapAlloc)
	})
}

// largestFile returns the size of the largest file that the arguments name.
func largestFile(args []string) (size int64) {
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && info.Mode().IsRegular() {
			size = max(size, info.Size())
		}
	}
	return size
}

// startProfile writes a CPU profile to path, unless that is empty, until stop is called.
func startProfile(path string) (stop func(), err error) {
	if path == "" {
		return func() {}, nil
	}
	f, err := os.Create(path)
	if err == nil {
		err = pprof.StartCPUProfile(f)
	}
	if err != nil {
		return nil, &writeError{path, err}
	}
	return func() {
		pprof.StopCPUProfile()
		f.Close()
	}, nil
}

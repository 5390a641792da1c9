package ldl

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Workers take tasks in turn and wait for the panels that they need. One worker
// applies all of a panel's updates, in a fixed order, so the result does not
// depend on how many workers there are.

const (
	// workerCost is the least work, in scalar multiply-adds, that repays a goroutine.
	workerCost = 1e6
	maxWorkers = 8
	// A task of subtrees has at most subtreeShare of the whole work, for balance, and
	// subtreeCost, since nobody polls for a halt while waiting on it.
	subtreeShare, subtreeCost = 1.0 / 32, 1e7
)

// A task is a range of panels.
type task struct{ begin, end int }

// planTasks lists groups of small subtrees, and then the panels above them singly. A group needs
// nothing from others, unless joinSiblings has given it a subtree that lies in an earlier one.
func planTasks(panels []panel, total float64) []task {
	subtree := make([]float64, len(panels))
	for k, p := range panels {
		if subtree[k] += p.cost; p.parent != none {
			subtree[p.parent] += subtree[k]
		}
	}
	var low, high []task
	limit, begin, cost := min(subtreeShare*total, subtreeCost), 0, 0.0
	for k, p := range panels {
		if subtree[k] > limit {
			low, high = append(low, task{begin, k}), append(high, task{k, k + 1})
			begin, cost = k+1, 0
		} else if cost += p.cost; cost > limit && (p.parent == none || subtree[p.parent] > limit) {
			low = append(low, task{begin, k + 1})
			begin, cost = k+1, 0
		}
	}
	return append(append(low, task{begin, len(panels)}), high...)
}

// A run is one factorization.
type run struct {
	*supernodal
	diagonal, values []float64
	pivots           *pivots
	alone            bool // there is one worker, so every panel that it needs is done

	nextTask atomic.Int32
	stopped  atomic.Bool
	mutex    sync.Mutex
	progress sync.Cond
}

// A worker is the scratch of one goroutine.
type worker struct {
	product         dense.Product
	local, relative []int32
	counting        []int32
}

func (s *supernodal) factor(diagonal, values []float64, pivots *pivots, halted func() bool) bool {
	r := &run{supernodal: s, diagonal: diagonal, values: values, pivots: pivots}
	clear(s.done)
	r.progress.L = &r.mutex
	count := max(1, min(runtime.GOMAXPROCS(0), maxWorkers, int(min(s.cost/workerCost, maxWorkers))))
	for n := len(diagonal); len(s.workers) < count; {
		s.workers = append(s.workers, &worker{local: make([]int32, n), relative: make([]int32, n), counting: identity(n)})
	}
	r.alone = count == 1
	var group sync.WaitGroup
	for _, w := range s.workers[1:count] {
		group.Go(func() { r.serve(w, &pacer{halted: r.stopped.Load}) })
	}
	r.serve(s.workers[0], &pacer{halted: halted})
	group.Wait()
	return !r.stopped.Load()
}

func (r *run) serve(w *worker, pacer *pacer) {
	for {
		t := int(r.nextTask.Add(1)) - 1
		if t >= len(r.tasks) {
			return
		}
		for k := r.tasks[t].begin; k < r.tasks[t].end; k++ {
			if !r.compute(&r.panels[k], w, pacer) {
				r.announce(&r.stopped)
				return
			}
			if !r.alone {
				r.announce(&r.done[k])
			}
		}
	}
}

func (r *run) announce(flag *atomic.Bool) {
	r.mutex.Lock()
	flag.Store(true)
	r.mutex.Unlock()
	r.progress.Broadcast()
}

// await reports whether panel k is done, or else the run stopped.
func (r *run) await(k int32) bool {
	if r.alone || r.done[k].Load() {
		return true
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for !r.done[k].Load() && !r.stopped.Load() {
		r.progress.Wait()
	}
	return !r.stopped.Load()
}

// compute assembles, updates and factors p, unless the run stops.
func (r *run) compute(p *panel, w *worker, pacer *pacer) bool {
	clear(p.Data)
	for c, j := range p.rows[:p.width] {
		p.Data[c*p.Stride+c] = r.diagonal[j]
		for _, e := range r.entries.of(j) {
			p.Data[e.other] = r.values[e.source]
		}
	}
	for k, i := range p.rows {
		w.local[i] = int32(k)
	}
	for _, u := range p.updates {
		source := &r.panels[u.source]
		rows := source.rows[u.begin:]
		if pacer.spend(len(rows)*int(u.end-u.begin)*source.width/8) || !r.await(u.source) {
			return false
		}
		relative := w.relative[:len(rows)]
		for k, i := range rows {
			relative[k] = w.local[i]
		}
		end := source.first + source.width
		w.product.Subtract(p.Block, relative, relative[:u.end-u.begin], source.From(int(u.begin)), r.pivots.d[source.first:end])
		if r.pivots.indefinite[end-1] {
			r.pivots.indefinite[p.first] = true
		}
	}
	p.factor(r.pivots, &w.product, w.counting)
	return !pacer.spend(len(p.Data))
}

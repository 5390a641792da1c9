package main

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"sync"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/report"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

// How often progress is shown on a terminal, and in a plain log.
const (
	livePeriod = 100 * time.Millisecond
	logPeriod  = time.Second
)

// watcher shows how the run of one model is going. It goes by a clock of its
// own, so that a long read or factorization does not look like a hang.
type watcher struct {
	console *console // nil under --quiet
	prefix  string   // tells the lines of several models apart
	live    bool
	verbose bool
	began   time.Time
	trace   *report.Trace // nil unless a report needs it

	mu     sync.Mutex
	latest rgsolve.Progress
	phases map[string]bool // those that the log has shown

	done    chan struct{}
	ticking sync.WaitGroup
}

// watch starts watching the named model.
func (c *command) watch(name string) *watcher {
	if c.quiet {
		return new(watcher)
	}
	w := &watcher{
		console: c.console,
		live:    c.console.width() > 0 && !c.verbose && min(c.jobs, len(c.models)) == 1,
		verbose: c.verbose,
		began:   time.Now(),
		phases:  make(map[string]bool),
		done:    make(chan struct{}),
	}
	if len(c.models) > 1 {
		w.prefix = name + ": "
	}
	w.enter("reading")
	w.ticking.Go(w.tick)
	return w
}

// attach makes a solve report to w, if anyone is listening.
func (w *watcher) attach(options *rgsolve.Options) {
	if w.console != nil || w.trace != nil {
		options.Progress = w.observe
	}
	if w.console == nil {
		return
	}
	w.enter("preparation")
	if w.prefix == "" || w.verbose {
		options.Logger = slog.New(stageLog{watcher: w})
	}
}

// enter notes a phase that has no figures.
func (w *watcher) enter(phase string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.latest = rgsolve.Progress{Phase: phase, Objective: math.NaN(), Infeasibility: math.NaN()}
}

func (w *watcher) observe(p rgsolve.Progress) bool {
	if w.trace != nil {
		w.trace.Add(p)
	}
	w.show(p)
	return true
}

func (w *watcher) show(p rgsolve.Progress) {
	if w.console == nil {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.latest = p
	if w.verbose || !w.live && w.prefix == "" && !w.phases[p.Phase] {
		w.log()
	}
}

// conclude ends the log and the trace with the result, which the solver's last
// report may fall short of.
func (w *watcher) conclude(r *rgsolve.Result) {
	p := rgsolve.Progress{
		Phase: string(r.Status), Iteration: r.Iterations, Objective: r.Objective,
		Infeasibility: math.NaN(), ReducedGradient: math.NaN(), Superbasics: r.Superbasics,
	}
	if !solfile.HasObjective(r) {
		p.Objective = math.NaN()
	}
	w.show(p)
	if w.trace != nil {
		w.trace.End(r)
	}
}

func (w *watcher) tick() {
	period := logPeriod
	if w.live {
		period = livePeriod
	}
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-w.done:
			return
		case <-ticker.C:
			w.mu.Lock()
			if w.live {
				w.console.update(w.prefix + liveLine(w.latest, time.Since(w.began)))
			} else {
				w.log()
			}
			w.mu.Unlock()
		}
	}
}

// stop ends the display and leaves the terminal clean.
func (w *watcher) stop() {
	if w.console == nil {
		return
	}
	close(w.done)
	w.ticking.Wait()
	if w.live {
		w.console.update("")
	}
}

// log adds the latest progress to the plain log. The caller holds w.mu.
func (w *watcher) log() {
	const layout = "%s%-16s %9v %18s %13s %11v %8s"
	if len(w.phases) == 0 {
		w.console.line(fmt.Sprintf(layout, w.prefix, "phase", "iteration", "objective", "infeasibility", "superbasics", "seconds"))
	}
	p := w.latest
	w.phases[p.Phase] = true
	w.console.line(fmt.Sprintf(layout, w.prefix, p.Phase, p.Iteration, solfile.Rounded(p.Objective, 11),
		solfile.Rounded(p.Infeasibility, 3), p.Superbasics, fmt.Sprintf("%.2f", time.Since(w.began).Seconds())))
}

// liveLine is short enough for a terminal of 80 columns.
func liveLine(p rgsolve.Progress, elapsed time.Duration) string {
	line := fmt.Sprintf("%.1fs  %s", elapsed.Seconds(), p.Phase)
	if p.Iteration == 0 && math.IsNaN(p.Objective) {
		return line
	}
	return fmt.Sprintf("%s  it %d  obj %s  infeas %s  super %d", line, p.Iteration,
		solfile.Rounded(p.Objective, 8), solfile.Rounded(p.Infeasibility, 2), p.Superbasics)
}

// stageLog shows the solver's stages as "message: key value, key value".
// Iterations, which it logs at level Debug, reach the watcher as progress.
type stageLog struct {
	watcher *watcher
	attrs   []slog.Attr
}

func (stageLog) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }
func (h stageLog) WithGroup(string) slog.Handler                  { return h }

func (h stageLog) WithAttrs(attrs []slog.Attr) slog.Handler {
	return stageLog{h.watcher, append(attrs, h.attrs...)}
}

func (h stageLog) Handle(_ context.Context, r slog.Record) error {
	r.AddAttrs(h.attrs...)
	var pairs []string
	for a := range r.Attrs {
		pairs = append(pairs, a.Key+" "+a.Value.String())
	}
	line := h.watcher.prefix + r.Message
	if pairs != nil {
		line += ": " + strings.Join(pairs, ", ")
	}
	h.watcher.console.line(line)
	return nil
}

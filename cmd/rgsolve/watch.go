package main

import (
	"context"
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
	style  progressStyle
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
		style:   iterationStyle(),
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

// expectSearch makes w show the figures of a search for integer values.
func (w *watcher) expectSearch() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.style = searchStyle()
	clear(w.phases) // so that a log that began during a long read gets the new heading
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
	w.latest = rgsolve.Progress{Phase: phase, Objective: math.NaN(), Infeasibility: math.NaN(), Bound: math.NaN(), Gap: math.NaN()}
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
	if w.verbose || !w.live && w.prefix == "" && (p.NewIncumbent || !w.phases[p.Phase]) {
		w.log()
	}
}

// conclude ends the log and the trace with the result, which the solver's last
// report may fall short of.
func (w *watcher) conclude(r *rgsolve.Result) {
	p := rgsolve.Progress{
		Phase: string(r.Status), Iteration: r.Iterations, Objective: r.Objective,
		Infeasibility: math.NaN(), ReducedGradient: math.NaN(), Superbasics: r.Superbasics,
		Bound: r.Bound, Gap: r.Gap, Nodes: r.Nodes,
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
				w.console.update(w.prefix + w.style.liveLine(w.latest, time.Since(w.began)))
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
	if len(w.phases) == 0 {
		w.console.line(w.prefix + w.style.logHeading())
	}
	w.phases[w.latest.Phase] = true
	w.console.line(w.prefix + w.style.logLine(w.latest, time.Since(w.began)))
	w.latest.NewIncumbent = false // it is marked once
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

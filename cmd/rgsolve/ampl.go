package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/rgsolve/rgsolve/internal/format/nl"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// The AMPL solver protocol, after D. Gay, "Hooking Your Solver to AMPL": the
// client writes STUB.nl, runs "rgsolve STUB -AMPL" and reads STUB.sol.
const (
	amplFlag     = "-AMPL"
	amplVariable = "rgsolve_options"
)

// isCalledByAMPL tells AMPL from the other clients by the option that it exports.
func isCalledByAMPL(env environment) bool { return strings.HasPrefix(env.getenv("version"), "AMPL") }

// serveAMPL solves the model and writes its .sol file. The status travels in
// that file: clients take any exit code but 0 for a crash.
func (c *command) serveAMPL(ctx context.Context, byAMPL bool) int {
	if c.ampl.showVersion {
		if code := c.print(banner() + "\n"); code != exitOptimal {
			return code
		}
	}
	header, err := readHeader(c.models[0])
	if err != nil {
		return c.console.fail(err)
	}
	o := c.solve(ctx, c.models[0])
	if o.solution == nil {
		return o.code
	}
	solved := time.Now()
	tolerance := cmp.Or(c.options.FeasibilityTolerance, defaultFeasibilityTolerance)
	reply := solfile.Reply{
		Solution: o.solution, Solver: "rgsolve " + version, Header: header, Objective: c.ampl.objective,
		Feasible: o.solution.Result.PrimalInfeasibility <= tolerance && !o.solution.LacksIncumbent(),
		OmitRC:   byAMPL,
	}
	if err := save(c.solFile(), func(w io.Writer) error { return solfile.WriteAMPL(w, reply) }); err != nil {
		return c.console.fail(err)
	}
	if err := cmp.Or(c.showReply(reply), c.showTimes(o, time.Since(solved))); err != nil {
		return c.console.fail(err)
	}
	if o.unsaved {
		return exitFailed
	}
	return exitOptimal
}

// readHeader reads the head of a .nl file. It ignores limits and interrupts,
// since the client is owed a .sol file even then.
func readHeader(path string) (nl.Header, error) {
	data, err := readBytes(context.Background(), path)
	if err != nil {
		return nl.Header{}, err
	}
	return nl.ReadHeader(data, path)
}

// readStub reads a .nl file with what only the protocol uses: the statuses, and
// any objective but the first.
func (c *command) readStub(ctx context.Context, path string) (input, error) {
	data, err := readBytes(ctx, path)
	if err != nil {
		return input{}, err
	}
	m, err := nl.Read(ctx, data, path, nl.Options{Relax: c.relax, Warn: c.console.warn, Objective: c.ampl.objective})
	if err != nil {
		return input{}, err
	}
	return input{m.Problem, m.WarmStart}, nl.ReadNames(ctx, path, m.Problem, c.console.warn)
}

func readBytes(ctx context.Context, path string) (data []byte, err error) {
	err = withFile(path, func(f *os.File) error {
		data, err = text.ReadAll(ctx, f, path)
		return err
	})
	return data, err
}

// showReply prints what wantsol asks for. A client shows the result itself.
func (c *command) showReply(reply solfile.Reply) error {
	want := c.ampl.want
	if c.ampl.hasClient {
		want = 0
		if c.quiet {
			want = wantNoMessage
		}
	}
	return writeAligned(c.stdout, func(w io.Writer) {
		if want&wantNoMessage == 0 {
			io.WriteString(w, reply.Message())
		}
		if want&wantValues != 0 && reply.Result.X != nil {
			writeNumbers(w, "variable\tvalue", reply.Columns(), reply.Result.X)
		}
		if want&wantDuals != 0 && len(reply.Result.Y) > 0 {
			writeNumbers(w, "constraint\tdual value", reply.Rows(), reply.Result.Y)
		}
	})
}

func writeNumbers(w io.Writer, headings string, a *solfile.Axis, numbers []float64) {
	fmt.Fprintf(w, "\n%s\n", headings)
	for k, v := range numbers {
		fmt.Fprintf(w, "%s\t%s\n", solfile.Printable(a.At(k).Name), text.FormatFloat(v))
	}
}

func (c *command) showTimes(o outcome, writing time.Duration) error {
	solving := o.solution.Result.Elapsed - o.reading
	line := fmt.Sprintf("times: read %.3f s, solve %.3f s, write %.3f s", o.reading.Seconds(), solving.Seconds(), writing.Seconds())
	if c.ampl.timing&timesToStderr != 0 {
		c.console.line(line)
	}
	if c.ampl.timing&timesToStdout == 0 {
		return nil
	}
	_, err := fmt.Fprintln(c.stdout, line)
	return err
}

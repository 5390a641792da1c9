package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestSolutionFilesServeAsStarts(t *testing.T) {
	inWorkshop(t)
	for path, want := range map[string]string{"a.txt": "oven upper 48 -inf 48", "a.CSV": "row,oven,upper,48,", "a.json": `"row_states":["upper",`} {
		expect(t, exitOptimal, "examples/bakery.lp --solution "+path)
		mentions(t, get(t, path), want)
		expect(t, exitOptimal, "examples/bakery.lp --start "+path)
	}
}

func TestARestartFromTheOptimumTakesNoIteration(t *testing.T) {
	inWorkshop(t)
	for _, c := range []struct{ model, flag string }{
		{"bakery.lp", "--write-basis"}, {"bakery.lp", "--write-state"}, {"portfolio.qps", "--write-state"}, {"traffic.nl", "--write-state"},
	} {
		line := "--json examples/" + c.model + " " + c.flag + " saved"
		cold := parse(t, expect(t, exitOptimal, line).stdout)
		warm := parse(t, expect(t, exitOptimal, line+" --read-basis saved").stdout).reaches(t, *cold.Objective)
		if warm.Iterations != 0 {
			t.Errorf("%s: %d iterations", line, warm.Iterations)
		}
	}
}

func TestALimitedRunResumes(t *testing.T) {
	inWorkshop(t)
	const line = "--json examples/bakery.lp --iteration-limit 1 --write-state saved"
	c := expect(t, exitLimit, line)
	for k := 0; k < 20 && c.code == exitLimit; k++ {
		c = call{}.run(t, line+" --read-basis saved")
	}
	parse(t, c.stdout).reaches(t, bakeryProfit)
}

func TestConvertedModelsSolveAlike(t *testing.T) {
	inWorkshop(t)
	expect(t, exitOptimal, "examples/bakery.lp --no-solve --write-model a.mps")
	expect(t, exitOptimal, "a.mps --write-model b.lp")
	parse(t, expect(t, exitOptimal, "--json b.lp").stdout).reaches(t, bakeryProfit)
}

func TestReport(t *testing.T) {
	inWorkshop(t)
	expect(t, exitOptimal, "--quiet examples/bakery.lp --report a.html")
	mentions(t, get(t, "a.html"), ">optimal<", "Objective against iteration", "<td>labour<td>upper<td>56<td>34.51844")
}

func TestAnUnwritablePathIsReportedFirst(t *testing.T) {
	inWorkshop(t)
	for _, path := range []string{"absent/a.csv", "examples", "examples/bakery.lp/a.csv"} {
		// Had the model been read, its absence would be the complaint.
		mentions(t, expect(t, exitFailed, "absent.lp --solution "+path).stderr, path+": cannot write")
	}
}

func TestAFullDiskIsAnError(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs /dev/full")
	}
	inWorkshop(t)
	c := expect(t, exitFailed, "examples/bakery.lp --solution /dev/full --report a.html")
	mentions(t, c.stderr, "/dev/full: cannot write: no space left")
	mentions(t, c.stdout, "status optimal")
	mentions(t, get(t, "a.html"), ">optimal<")
	mentions(t, expect(t, exitFailed, "examples/bakery.lp --write-state /dev/full").stderr, "no space left")
}

func TestAFailedStandardOutputIsAnError(t *testing.T) {
	inWorkshop(t)
	reader, broken := io.Pipe()
	reader.Close()
	for _, line := range []string{"--help", "examples/bakery.lp", "--json examples/bakery.lp examples/bakery.lp"} {
		if code := run(t.Context(), strings.Fields(line), environment{stdout: broken, stderr: io.Discard}); code != exitFailed {
			t.Errorf("%s: exit code %d", line, code)
		}
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "kept", "old")
	err := writeWhole("kept", func(w io.Writer) error {
		io.WriteString(w, "half of the new")
		return io.ErrUnexpectedEOF
	})
	entries, _ := os.ReadDir(".")
	if !errors.Is(err, io.ErrUnexpectedEOF) || get(t, "kept") != "old" || len(entries) != 1 {
		t.Errorf("got %v, %q and the files %v", err, get(t, "kept"), entries)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	folder := t.TempDir()
	target, link := filepath.Join(folder, "target"), filepath.Join(folder, "link")
	put(t, target, "old")
	if err := errors.Join(os.Chmod(target, 0o600), os.Symlink("target", link)); err != nil {
		t.Skip(err)
	}
	err := writeWhole(link, func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	})
	info, _ := os.Stat(target)
	if err != nil || get(t, target) != "new" || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %q and mode %v", err, get(t, target), info.Mode())
	}
}

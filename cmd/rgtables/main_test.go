package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallModel = `NAME SMALL
ROWS
 N COST
 L A
 L B
COLUMNS
 X A 1 B 2
 Y A 1 B -1
 Z A 3
 W B 1
ENDATA
`

func TestTables(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"lotfi.mps", "KB2"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(smallModel), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var stdout, stderr strings.Builder
	if code := run([]string{folder}, &stdout, &stderr); code != 1 || !strings.Contains(stderr.String(), "BRANDY, cg: the folder has no such model") {
		t.Errorf("exit code %d after %s", code, &stderr)
	}
	for want, count := range map[string]int{"### Table": 3, "| LOTFI | optimal |": 2, "| KB2 | optimal |": 1, " (3919) |": 1} {
		if strings.Count(stdout.String(), want) != count {
			t.Errorf("want %q %d times in\n%s%s", want, count, &stdout, &stderr)
		}
	}
}

func TestUsage(t *testing.T) {
	for _, args := range [][]string{nil, {"-seed", "x", "."}, {filepath.Join(t.TempDir(), "absent")}} {
		var stdout, stderr strings.Builder
		if code := run(args, &stdout, &stderr); code != 2 || stdout.Len() > 0 || stderr.Len() == 0 {
			t.Errorf("%q: exit code %d, output %q", args, code, &stdout)
		}
	}
}

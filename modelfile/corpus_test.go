package modelfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

// corpusFiles lists files of the public models, which are not part of the project.
func corpusFiles(t *testing.T, pattern string) []string {
	folder := os.Getenv("RGSOLVE_CORPUS")
	if folder == "" {
		t.Skip("RGSOLVE_CORPUS is not set")
	}
	paths, _ := filepath.Glob(filepath.Join(folder, pattern))
	if len(paths) == 0 {
		t.Fatalf("no %s in %s", pattern, folder)
	}
	return paths
}

func mustReadFile(t *testing.T, path string) *rgsolve.Problem {
	t.Helper()
	p, err := modelfile.ReadFile(t.Context(), path, nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestCorpusRoundTrip(t *testing.T) {
	for _, path := range corpusFiles(t, "*/*.gz") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p := mustReadFile(t, path)
			if _, n := p.Dims(); n > 3000 {
				return // the large models add time, but no other kind of content
			}
			for _, write := range modelWriters {
				var file strings.Builder
				if p.Expression == nil {
					if _, err := roundTrip(t, write, p); err != nil {
						t.Errorf("writing: %v", err)
					}
				} else if write(&file, p) == nil && mustRead(t, file.String()).Q == nil {
					t.Error("an expression was neither refused nor multiplied out")
				}
			}
		})
	}
}

func TestPackedCorpusEqualsMPS(t *testing.T) {
	for _, path := range corpusFiles(t, "packed/*") {
		if name := filepath.Base(path); !strings.Contains(name, ".") {
			if !sameNumbers(mustReadFile(t, path), mustReadFile(t, corpusFiles(t, "netlib/"+name+".mps.gz")[0])) {
				t.Errorf("%s differs", name)
			}
		}
	}
}

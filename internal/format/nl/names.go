package nl

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// ReadNames gives p the names in the .col and .row files that go with an .nl
// file. The model is whole without them, so a faulty one only draws a warning.
func ReadNames(ctx context.Context, path string, p *rgsolve.Problem, warn func(string)) error {
	stub := cutExtension(cutExtension(path, ".gz", ".bz2"), ".nl")
	m, n := p.Dims()
	var columnErr, rowErr error
	p.ColumnNames, columnErr = readNameList(ctx, stub+".col", n, false)
	p.RowNames, rowErr = readNameList(ctx, stub+".row", m, true)
	for _, err := range []error{columnErr, rowErr} {
		switch {
		case err == nil:
		case ctx.Err() != nil:
			return err
		case warn != nil:
			warn(err.Error() + "; these names are not used")
		}
	}
	return nil
}

func cutExtension(path string, extensions ...string) string {
	if last := filepath.Ext(path); slices.Contains(extensions, strings.ToLower(last)) {
		return strings.TrimSuffix(path, last)
	}
	return path
}

// readNameList reads count names, one to a line. It returns nil if there is no
// such file. In a .row file, more names follow: those of the objectives.
func readNameList(ctx context.Context, path string, count int, moreFollow bool) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	defer file.Close()
	source, err := text.Load(ctx, file, path)
	if err != nil {
		return nil, err
	}
	names, found := make([]string, 0, count), 0
	lines := source.Lines(ctx)
	for lines.Next() {
		if name := text.Trim(lines.Text); name != "" {
			if found++; found <= count {
				names = append(names, name)
			}
		}
	}
	if found < count || found > count && !moreFollow {
		return nil, lines.Errorf("the file has %d names where the model needs %d", found, count)
	}
	return names, lines.Err()
}

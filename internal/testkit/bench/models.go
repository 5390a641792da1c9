package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// findModels lists the given files and the models in the given folders.
func findModels(paths []string, only *regexp.Regexp) ([]string, error) {
	var models []string
	for _, path := range paths {
		info, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		if !info.IsDir() {
			models = append(models, path)
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			extension := strings.ToLower(filepath.Ext(unpackedName(e.Name())))
			if !e.IsDir() && slices.Contains([]string{".mps", ".qps", ".lp", ".nl"}, extension) {
				models = append(models, filepath.Join(path, e.Name()))
			}
		}
	}
	models = slices.DeleteFunc(models, func(path string) bool { return !only.MatchString(filepath.Base(path)) })
	if len(models) == 0 {
		return nil, errors.New("no .mps, .qps, .lp or .nl model found")
	}
	return models, nil
}

func unpackedName(path string) string {
	return strings.TrimSuffix(strings.TrimSuffix(filepath.Base(path), ".gz"), ".bz2")
}

// unpack copies a model into the folder uncompressed, so that every solver reads
// the same bytes and none is timed on decompression. A .qps file becomes .mps,
// for some solvers go by the name.
func unpack(ctx context.Context, path, folder string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	data, err := text.ReadAll(ctx, f, path)
	if err != nil {
		return "", err
	}
	name := unpackedName(path)
	if extension := filepath.Ext(name); strings.EqualFold(extension, ".qps") {
		name = strings.TrimSuffix(name, extension) + ".mps"
	}
	plain := filepath.Join(folder, name)
	return plain, os.WriteFile(plain, data, 0o600)
}

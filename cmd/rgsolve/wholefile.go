package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// writeError is the system's refusal to store an output.
type writeError struct {
	path string
	err  error
}

func (e *writeError) Error() string { return fmt.Sprintf("%s: cannot write: %v", e.path, cause(e.err)) }
func (e *writeError) Unwrap() error { return e.err }

// cause strips the operation and path from a system error, for they may name a
// temporary file that the user never saw.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

// namedWriter turns the failures of w into writeErrors.
type namedWriter struct {
	w    io.Writer
	name string
}

func (w namedWriter) Write(b []byte) (int, error) {
	n, err := w.w.Write(b)
	return n, failure(w.name, err)
}

func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	return &writeError{path, err}
}

// checkWritable reports whether writeWhole could write path, and changes nothing.
func checkWritable(path string) error {
	if isStream(path) {
		return nil
	}
	f, err := createBeside(resolve(path))
	if err != nil {
		return failure(path, err)
	}
	return failure(path, cmp.Or(f.Close(), os.Remove(f.Name())))
}

// writeWhole replaces path by what write produces or, on an error, leaves it as it was.
func writeWhole(path string, write func(io.Writer) error) error {
	if isStream(path) {
		return writeStream(path, write)
	}
	target := resolve(path)
	f, err := createBeside(target)
	if err != nil {
		return failure(path, err)
	}
	err = cmp.Or(write(namedWriter{f, path}), failure(path, f.Sync()), failure(path, f.Close()))
	if err == nil {
		err = failure(path, os.Rename(f.Name(), target))
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}

// isStream reports whether path is a device, a pipe or our own standard output,
// none of which may be replaced.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (!info.Mode().IsRegular() && !info.IsDir() || isStandardOutput(path))
}

func isStandardOutput(path string) bool {
	info, err := os.Stat(path)
	own, ownErr := os.Stdout.Stat()
	return err == nil && ownErr == nil && os.SameFile(info, own)
}

func writeStream(path string, write func(io.Writer) error) error {
	if isStandardOutput(path) { // opened anew, it would have an offset of its own
		return write(namedWriter{os.Stdout, path})
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return failure(path, err)
	}
	return cmp.Or(write(namedWriter{f, path}), failure(path, f.Close()))
}

// resolve follows symbolic links, so that their target is replaced and they stay.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// createBeside creates the temporary file that is to replace path, in the same
// folder and with the same permissions.
func createBeside(path string) (*os.File, error) {
	old, err := os.Stat(path)
	if err == nil {
		// Renaming would get round a file's write protection.
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		f.Close()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	name := filepath.Join(filepath.Dir(path), fmt.Sprintf(".rgsolve-%016x.tmp", rand.Uint64()))
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && old != nil {
		f.Chmod(old.Mode().Perm()) // some file systems have no permissions, which is no reason to fail
	}
	return f, err
}

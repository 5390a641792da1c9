// Package text holds what the readers and writers of files share: loading and
// decoding, lines and fields, numbers, names, limits and error reports.
package text

import (
	"fmt"
	"strconv"
)

// Error reports a file that cannot be read.
type Error struct {
	File string
	Line int   // counted from 1; 0 if the fault lies in no one line
	Err  error // the cause
}

// Errorf returns an Error whose cause is formatted as by [fmt.Errorf].
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Err: fmt.Errorf(format, args...)}
}

// Error returns "file:line: cause", or "file: cause" if there is no line.
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Quote returns a word from a file as a message shows it: in quotes, with
// control characters escaped, and cut short if it is very long.
func Quote(word string) string {
	const longest = 120
	if len(word) > longest {
		return strconv.Quote(word[:longest]) + "..."
	}
	return strconv.Quote(word)
}

// Warnings gathers a reader's warnings. Of each kind it keeps the first and
// counts the rest, so that a large file cannot flood the user.
type Warnings struct {
	kinds []warning
}

type warning struct {
	format, message string
	line, repeats   int
}

// Add notes a warning. Those with the same format are of one kind.
func (w *Warnings) Add(line int, format string, args ...any) {
	for k := range w.kinds {
		if w.kinds[k].format == format {
			w.kinds[k].repeats++
			return
		}
	}
	w.kinds = append(w.kinds, warning{format: format, message: fmt.Sprintf(format, args...), line: line})
}

// Report passes each kind to warn, which may be nil, as "file:line: message".
func (w *Warnings) Report(file string, warn func(string)) {
	if warn == nil {
		return
	}
	for _, kind := range w.kinds {
		message := Errorf(file, kind.line, "%s", kind.message).Error()
		if kind.repeats > 0 {
			message += fmt.Sprintf(" (and %d more like it)", kind.repeats)
		}
		warn(message)
	}
}

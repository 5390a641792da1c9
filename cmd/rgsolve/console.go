package main

import (
	"io"
	"os"
	"sync"

	"golang.org/x/term"

	"github.com/rgsolve/rgsolve/internal/format/solfile"
)

// console is standard error. Everything shown there passes through it, so that
// no control character gets out and no message runs into the live line.
type console struct {
	mu   sync.Mutex
	w    io.Writer
	live int // the length of the live line now on the screen

	// width returns the terminal's, or 0 if w is not one.
	width func() int
}

func newConsole(w io.Writer) *console {
	return &console{w: w, width: func() int {
		f, ok := w.(*os.File)
		if !ok {
			return 0
		}
		width, _, err := term.GetSize(int(f.Fd()))
		if err != nil {
			return 0
		}
		return width
	}}
}

// line shows text for good.
func (c *console) line(text string) {
	c.aside(func() { io.WriteString(c.w, solfile.Printable(text)+"\n") })
}

func (c *console) warn(message string) { c.line("warning: " + message) }

// fail shows err and returns the exit code for it.
func (c *console) fail(err error) int {
	c.line(err.Error())
	return errorCode(err)
}

// aside takes the live line away and calls print, which has the screen to itself.
func (c *console) aside(print func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.draw(nil)
	print()
}

// update replaces the live line by text, or removes it if text is empty.
func (c *console) update(text string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	line := []rune(solfile.Printable(text))
	// A line that wrapped could not be drawn over.
	c.draw(line[:min(len(line), max(c.width()-1, 0))])
}

// draw writes over the old line with blanks rather than an escape sequence,
// which not every terminal knows.
func (c *console) draw(line []rune) {
	length := len(line)
	if length == 0 && c.live == 0 {
		return
	}
	for len(line) < c.live {
		line = append(line, ' ')
	}
	io.WriteString(c.w, "\r"+string(line)+"\r")
	c.live = length
}

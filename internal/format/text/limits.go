package text

import "fmt"

// The limits on a file. They lie far above real use, and keep every index and
// offset within 32 bits.
const (
	MaxBytes    = 1 << 30 // after decompression
	MaxRows     = 50_000_000
	MaxColumns  = 50_000_000
	MaxNonzeros = 200_000_000 // in A, and again in Q
)

// A compressed file may expand to freeExpansion bytes, and maxExpansion more for
// each of its own. Large models expand by about 10.
const (
	freeExpansion = 32 << 20
	maxExpansion  = 200
)

// LimitError returns the cause for refusing a file with more than limit of something.
func LimitError(limit int, what string) error {
	return fmt.Errorf("the file exceeds the limit of %d %s", limit, what)
}

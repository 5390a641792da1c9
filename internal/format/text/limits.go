package text

import "fmt"

// MaxBytes limits a file after decompression, and keeps every offset within 32 bits.
const MaxBytes = 1 << 30

// The limits on a model. They lie far above real use, and keep every index within
// 32 bits. They are variables only so that tests can lower them.
var (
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

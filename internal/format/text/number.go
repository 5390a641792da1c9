package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Infinite is the magnitude from which a bound counts as infinite.
const Infinite = 1e20

// ParseFloat returns the correctly rounded value of a decimal number, whose
// exponent may be marked by E or Fortran's D, or of a signed "inf" or "infinity"
// in any case. It fails unless all of s is such a number, so on NaN, on
// hexadecimal and on digits in groups.
func ParseFloat(s string) (value float64, ok bool) {
	unsigned, negative := cutSign(s)
	var mantissa uint64
	k, point := 0, -1
	for ; k < len(unsigned); k++ {
		if digit := unsigned[k] - '0'; digit <= 9 {
			mantissa = 10*mantissa + uint64(digit)
		} else if unsigned[k] == '.' && point < 0 {
			point = k
		} else {
			break
		}
	}
	digits, exponent := k, 0
	if point >= 0 {
		digits, exponent = k-1, point+1-k
	}
	if digits == 0 {
		return parseInfinity(unsigned, negative)
	}
	if k < len(unsigned) {
		written, ok := parseExponent(unsigned[k:])
		if !ok {
			return 0, false
		}
		exponent += written
	}

	// If the mantissa and the power of ten are both exact, one operation rounds
	// correctly (Clinger, "How to Read Floating Point Numbers Accurately").
	const safeDigits, exactMantissa, exactPower = 19, 1 << 53, 22
	switch {
	case digits > safeDigits || mantissa > exactMantissa || exponent < -exactPower || exponent > exactPower:
		value, _ = strconv.ParseFloat(WithExponentE(unsigned), 64) // an overflow gives Inf
	case exponent < 0:
		value = float64(int64(mantissa)) / math.Pow10(-exponent)
	default:
		value = float64(int64(mantissa)) * math.Pow10(exponent)
	}
	if negative {
		value = -value
	}
	return value, true
}

func cutSign(s string) (unsigned string, negative bool) {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[1:], s[0] == '-'
	}
	return s, false
}

func parseInfinity(unsigned string, negative bool) (float64, bool) {
	switch {
	case !IsInfinity(unsigned):
		return 0, false
	case negative:
		return math.Inf(-1), true
	}
	return math.Inf(1), true
}

// IsInfinity reports whether word is "inf" or "infinity" in any case.
func IsInfinity(word string) bool {
	return len(word) == 3 && strings.EqualFold(word, "inf") || len(word) == 8 && strings.EqualFold(word, "infinity")
}

// parseExponent reads a marker and a signed integer, which it caps far beyond
// the range of a float64.
func parseExponent(s string) (exponent int, ok bool) {
	digits, negative := cutSign(s[1:])
	if marker := s[0] | 0x20; marker != 'e' && marker != 'd' || digits == "" {
		return 0, false
	}
	for k := range len(digits) {
		digit := digits[k] - '0'
		if digit > 9 {
			return 0, false
		}
		exponent = min(10*exponent+int(digit), 1e6)
	}
	if negative {
		exponent = -exponent
	}
	return exponent, true
}

// WithExponentE returns a number with Fortran's exponent marker D replaced.
func WithExponentE(number string) string {
	if k := strings.IndexAny(number, "dD"); k >= 0 {
		return number[:k] + "e" + number[k+1:]
	}
	return number
}

// NumberError returns the cause for refusing a word that ParseFloat failed on.
func NumberError(word string) error {
	if _, ok := ParseFloat(strings.ReplaceAll(word, ",", "")); ok {
		return fmt.Errorf("%s is not a number: write a decimal point, and no commas between digits", Quote(word))
	}
	return fmt.Errorf("%s is not a number", Quote(word))
}

// Bound returns v, or an infinity if v is large enough to stand for one.
func Bound(v float64) float64 {
	if math.Abs(v) >= Infinite {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

// AppendFloat appends the shortest number that reads back as v.
func AppendFloat(dst []byte, v float64) []byte {
	if size := math.Abs(v); size >= 1e-4 && size < 1e12 {
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'g', -1, 64)
}

// FormatFloat returns the shortest number that reads back as v.
func FormatFloat(v float64) string {
	var buffer [32]byte
	return string(AppendFloat(buffer[:0], v))
}

// InfiniteError returns the cause for refusing an infinite cost or matrix entry.
func InfiniteError(word string) error {
	return fmt.Errorf("the coefficient %s is infinite (1e20 or more), which only a bound may be", Quote(word))
}

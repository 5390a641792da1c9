package netlib

import (
	"errors"
	"math"
	"math/big"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// rowBounds returns the bounds of a row from its type, its right-hand side and
// its range as written, which is "" if it has none.
func rowBounds(kind byte, side float64, width string) (lower, upper float64) {
	upward := kind == 'G' || kind == 'E' && !strings.HasPrefix(width, "-")
	far := side
	switch {
	case math.IsInf(side, 0):
		return math.Inf(-1), math.Inf(1)
	case width != "":
		far = rangeEnd(side, strings.TrimLeft(width, "+-"), upward)
	case kind == 'G':
		far = math.Inf(1)
	case kind == 'L':
		far = math.Inf(-1)
	}
	if upward {
		return side, far
	}
	return far, side
}

// rangeEnd returns side plus or minus an unsigned width. The sum is taken in
// decimal and rounded once. In binary, -0.7 + 1.6 misses 0.9, and for some pairs
// of bounds no width at all leads from one to the other.
func rangeEnd(side float64, width string, upward bool) float64 {
	const exactIntegers, longestWidth = 1 << 52, 100
	isWhole := func(v float64) bool { return v == math.Trunc(v) && math.Abs(v) < exactIntegers }
	step, _ := text.ParseFloat(width)
	if step = text.Bound(step); !upward {
		step = -step
	}
	if side == 0 || step == 0 || math.IsInf(step, 0) || len(width) > longestWidth ||
		isWhole(side) && isWhole(step) && len(width) < 16 {
		return text.Bound(side + step)
	}
	sum := decimal(width)
	if !upward {
		sum.Neg(sum)
	}
	end, _ := sum.Add(sum, decimal(text.FormatFloat(side))).Float64()
	return text.Bound(end)
}

// decimal returns the exact value of a finite number that text.ParseFloat accepts.
func decimal(number string) *big.Rat {
	v, _ := new(big.Rat).SetString(text.WithExponentE(number))
	return v
}

// rowForm is how MPS gives a row's bounds.
type rowForm struct {
	kind  string
	side  float64
	width string // "" without a range
}

// formOf is the inverse of rowBounds.
func formOf(lower, upper float64) (rowForm, error) {
	switch {
	case lower > upper:
		return rowForm{}, errors.New("its lower bound lies above its upper, which MPS cannot express; the LP format can")
	case lower == upper:
		return rowForm{kind: "E", side: lower}, nil
	case math.IsInf(lower, -1):
		return rowForm{kind: "L", side: min(upper, 1e30)}, nil // as an N row, a free one would be dropped
	case math.IsInf(upper, 1):
		return rowForm{kind: "G", side: lower}, nil
	}
	// Start from the bound nearer to zero, which has the finer digits.
	form, far := rowForm{kind: "G", side: lower}, upper
	if math.Abs(upper) < math.Abs(lower) {
		form, far = rowForm{kind: "L", side: upper}, lower
	}
	exact := decimal(text.FormatFloat(upper))
	exact.Sub(exact, decimal(text.FormatFloat(lower)))
	rounded, _ := exact.Float64()
	for _, form.width = range []string{text.FormatFloat(rounded), new(big.Float).SetPrec(256).SetRat(exact).Text('g', 22)} {
		if rangeEnd(form.side, form.width, form.kind == "G") == far {
			return form, nil
		}
	}
	return rowForm{}, errors.New("its bounds lie 1e20 or more apart, which MPS cannot express; the LP format can")
}

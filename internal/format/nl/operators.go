package nl

import (
	"errors"
	"fmt"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// The codes of the operators that are not in the two tables below.
const (
	opMin       = 11
	opMax       = 12
	opNegate    = 16
	opNot       = 34
	opIf        = 35
	opSum       = 54
	opCount     = 59
	opNumberOf  = 60
	opPiecewise = 64
	opForAll    = 70
	opExists    = 71
	opImplies   = 72
)

// functions has the operators of one operand, by code.
var functions = [...]expr.Op{
	13: expr.Floor, 14: expr.Ceil, 15: expr.Abs,
	37: expr.Tanh, 38: expr.Tan, 39: expr.Sqrt, 40: expr.Sinh, 41: expr.Sin,
	42: expr.Log10, 43: expr.Log, 44: expr.Exp, 45: expr.Cosh, 46: expr.Cos,
	47: expr.Atanh, 49: expr.Atan, 50: expr.Asinh, 51: expr.Asin, 52: expr.Acosh, 53: expr.Acos,
	79: expr.Logistic,
}

// binaries has the operators of two operands, by code.
var binaries = [...]func(g *expr.Graph, a, b expr.Value) expr.Value{
	0:  (*expr.Graph).Add,
	1:  (*expr.Graph).Sub,
	2:  (*expr.Graph).Mul,
	3:  (*expr.Graph).Div,
	4:  (*expr.Graph).Mod,
	5:  (*expr.Graph).Pow,
	6:  excess,
	20: (*expr.Graph).Or,
	21: (*expr.Graph).And,
	22: (*expr.Graph).Less,
	23: (*expr.Graph).LessEqual,
	24: (*expr.Graph).Equal,
	28: (*expr.Graph).GreaterEqual,
	29: (*expr.Graph).Greater,
	30: (*expr.Graph).NotEqual,
	48: (*expr.Graph).Atan2,
	55: wholeQuotient,
	57: (*expr.Graph).RoundDecimal,
	58: (*expr.Graph).TruncDecimal,
	62: (*expr.Graph).LessEqual,    // atleast k (count)
	63: (*expr.Graph).GreaterEqual, // atmost
	66: (*expr.Graph).Equal,        // exactly
	67: (*expr.Graph).Greater,      // not atleast
	68: (*expr.Graph).Less,         // not atmost
	69: (*expr.Graph).NotEqual,     // not exactly
	73: equivalent,
	80: (*expr.Graph).SignedPow,
}

// Results of operandCount that are not counts.
const (
	unknown = -1
	listed  = -2 // the count follows the operator
)

func operandCount(code int) int {
	switch {
	case code < 0:
		return unknown
	case code < len(binaries) && binaries[code] != nil:
		return 2
	case code < len(functions) && functions[code] != 0:
		return 1
	}
	switch code {
	case opNegate, opNot:
		return 1
	case opIf, opImplies:
		return 3
	case opMin, opMax, opSum, opCount, opNumberOf, opPiecewise, opForAll, opExists:
		return listed
	}
	return unknown
}

func operatorError(code int) error {
	names := map[int]string{56: "precision", 61: "numberof, on strings", 65: "if, on strings", 74: "alldiff", 75: "not alldiff"}
	if name, ok := names[code]; ok {
		return fmt.Errorf("operator o%d (%s) is not supported", code, name)
	}
	return fmt.Errorf("operator o%d is unknown", code)
}

// apply adds a known operator to the graph. It may overwrite args.
func apply(g *expr.Graph, code int32, args []expr.Value) (expr.Value, error) {
	switch code {
	case opSum:
		return g.Sum(args...), nil
	case opNegate:
		return args[0].Times(-1), nil
	case opMin:
		return g.Min(args...), nil
	case opMax:
		return g.Max(args...), nil
	case opNot:
		return g.Not(args[0]), nil
	case opIf, opImplies:
		return g.If(args[0], args[1], args[2]), nil
	case opPiecewise:
		return piecewise(g, args[:len(args)-1], args[len(args)-1])
	case opCount, opNumberOf, opForAll, opExists:
		return logicalList(g, code, args), nil
	}
	if len(args) == 2 {
		return binaries[code](g, args[0], args[1]), nil
	}
	return g.Apply(functions[code], args[0]), nil
}

func logicalList(g *expr.Graph, code int32, args []expr.Value) expr.Value {
	v := expr.Const(0)
	if code == opForAll {
		v = expr.Const(1)
	}
	for k, arg := range args {
		switch {
		case code == opForAll:
			v = g.And(v, arg)
		case code == opExists:
			v = g.Or(v, arg)
		case code == opCount:
			v = g.Add(v, g.Truth(arg))
		case k > 0: // numberof the first in the others
			v = g.Add(v, g.Equal(arg, args[0]))
		}
	}
	return v
}

// piecewise returns the function of x that is 0 at 0 and has the given slopes
// and, between them, breakpoints. It is a sum of hinges, which shows the solver
// whether it is convex.
func piecewise(g *expr.Graph, table []expr.Value, x expr.Value) (expr.Value, error) {
	numbers := make([]float64, len(table))
	for k, v := range table {
		var ok bool
		if numbers[k], ok = v.Constant(); !ok {
			return x, errors.New("the slopes and breakpoints of a piecewise-linear term must be numbers")
		}
	}
	terms := []expr.Value{x.Times(numbers[0])}
	for k := 1; k < len(numbers); k += 2 {
		at, bend := numbers[k], numbers[k+1]-numbers[k-1]
		if k > 1 && at < numbers[k-2] {
			return x, errors.New("the breakpoints of a piecewise-linear term must not fall")
		}
		terms = append(terms, excess(g, x, expr.Const(at)).Plus(min(at, 0)).Times(bend))
	}
	return g.Sum(terms...), nil
}

// excess is AMPL's "a less b".
func excess(g *expr.Graph, a, b expr.Value) expr.Value { return g.Max(g.Sub(a, b), expr.Const(0)) }

func equivalent(g *expr.Graph, a, b expr.Value) expr.Value { return g.Equal(g.Not(a), g.Not(b)) }

func wholeQuotient(g *expr.Graph, a, b expr.Value) expr.Value {
	return g.Apply(expr.Trunc, g.Div(a, b))
}

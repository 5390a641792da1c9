package formula

import "github.com/rgsolve/rgsolve/internal/linalg/expr"

const anyNumber = -1 // of arguments, or a range

type function struct {
	name  string
	arity int
	op    expr.Op // if it is one operation of one argument
}

var functions = [...]function{
	{"abs", 1, expr.Abs}, {"sqrt", 1, expr.Sqrt}, {"exp", 1, expr.Exp},
	{"log", 1, expr.Log}, {"ln", 1, expr.Log}, {"log10", 1, expr.Log10},
	{name: "sum", arity: anyNumber}, {name: "prod", arity: anyNumber},
	{name: "max", arity: anyNumber}, {name: "min", arity: anyNumber},
	{name: "if", arity: 3}, {name: "not", arity: 1}, {name: "log2", arity: 1},
	{name: "pow", arity: 2}, {name: "mod", arity: 2}, {name: "atan2", arity: 2},
	{"sin", 1, expr.Sin}, {"cos", 1, expr.Cos}, {"tan", 1, expr.Tan},
	{"asin", 1, expr.Asin}, {"acos", 1, expr.Acos}, {"atan", 1, expr.Atan},
	{"sinh", 1, expr.Sinh}, {"cosh", 1, expr.Cosh}, {"tanh", 1, expr.Tanh},
	{"asinh", 1, expr.Asinh}, {"acosh", 1, expr.Acosh}, {"atanh", 1, expr.Atanh},
	{"floor", 1, expr.Floor}, {"ceil", 1, expr.Ceil}, {"round", 1, expr.Round}, {"trunc", 1, expr.Trunc},
	{name: "n"}, {name: "cost"}, {name: "pi"},
}

func findFunction(name string) (function, bool) {
	for _, f := range functions {
		if f.name == name {
			return f, true
		}
	}
	return function{}, false
}

// apply returns a function that is not a single expr.Op.
func apply(g *expr.Graph, name string, args ...expr.Value) expr.Value {
	switch name {
	case "sum":
		return g.Sum(args...)
	case "prod":
		v := expr.Const(1)
		for _, arg := range args {
			v = g.Mul(v, arg)
		}
		return v
	case "max":
		return g.Max(args...)
	case "min":
		return g.Min(args...)
	case "not":
		return g.Not(args[0])
	case "log2":
		return g.Div(g.Apply(expr.Log, args[0]), g.Apply(expr.Log, expr.Const(2)))
	}
	return operator(name)(g, args[0], args[1])
}

func operator(name string) func(g *expr.Graph, a, b expr.Value) expr.Value {
	switch name {
	case "*":
		return (*expr.Graph).Mul
	case "/":
		return (*expr.Graph).Div
	case "^", "pow":
		return (*expr.Graph).Pow
	case "mod":
		return (*expr.Graph).Mod
	case "atan2":
		return (*expr.Graph).Atan2
	case "<":
		return (*expr.Graph).Less
	case "<=":
		return (*expr.Graph).LessEqual
	case ">":
		return (*expr.Graph).Greater
	case ">=":
		return (*expr.Graph).GreaterEqual
	case "=":
		return (*expr.Graph).Equal
	case "!=":
		return (*expr.Graph).NotEqual
	case "and":
		return (*expr.Graph).And
	}
	return (*expr.Graph).Or
}

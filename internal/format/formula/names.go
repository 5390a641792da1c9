package formula

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// repeated stands for the number of a column whose name another has too.
const repeated = -1

func (u *unroller) findColumn(name string) (j int, found bool) {
	if u.columns == nil {
		u.model.Names = text.ColumnNames(u.model.Names, u.model.Columns)
		u.columns = make(map[string]int, u.model.Columns)
		for j, name := range u.model.Names {
			if _, taken := u.columns[name]; taken {
				j = repeated
			}
			u.columns[name] = j
		}
	}
	j, found = u.columns[name]
	return j, found
}

func (u *unroller) column(t *tree, name string) expr.Value {
	j, found := u.findColumn(name)
	switch {
	case found && j != repeated:
		return expr.Var(j)
	case found:
		u.failf(t.offset, "several columns are named %s: use x[i]", text.Quote(name))
	default:
		hint := ""
		if k := slices.IndexFunc(u.model.Names, func(s string) bool { return strings.EqualFold(s, name) }); k >= 0 {
			hint = "; did you mean " + text.Quote(u.model.Names[k]) + "?"
		}
		u.failf(t.offset, "there is no column named %s%s", text.Quote(name), hint)
	}
	return expr.Value{}
}

// name resolves a bare name. The words n, cost and pi give way to a column when
// they are not in lower case, and are ambiguous when they are.
func (u *unroller) name(t *tree) expr.Value {
	word := strings.ToLower(t.text)
	if word != "n" && word != "cost" && word != "pi" {
		return u.column(t, t.text)
	}
	if _, isColumn := u.findColumn(t.text); !isColumn {
		return u.word(word)
	}
	if word == t.text {
		u.failf(t.offset, `%s is also the name of a column: write "%[1]s" in quotes for the column, or else %[1]s()`, word)
	}
	return u.column(t, t.text)
}

func (u *unroller) word(word string) expr.Value {
	switch word {
	case "n":
		return expr.Const(float64(u.model.Columns))
	case "pi":
		return expr.Const(math.Pi)
	}
	if u.cost == nil {
		terms := []expr.Value{expr.Const(u.model.Constant)}
		for j, c := range u.model.Cost {
			terms = append(terms, expr.Var(j).Times(c))
		}
		u.cost = new(u.graph.Sum(terms...))
	}
	return *u.cost
}

// subscript resolves x[i] by position, and any other, such as flow[i,j], by name.
func (u *unroller) subscript(t *tree) expr.Value {
	if len(t.args) == 1 && t.text == "x" {
		return u.position(t)
	}
	subscripts := make([]string, len(t.args))
	for k, arg := range t.args {
		subscripts[k] = strconv.FormatInt(int64(u.whole(arg, "a subscript")), 10)
	}
	return u.column(t, t.text+"["+strings.Join(subscripts, ",")+"]")
}

func (u *unroller) position(t *tree) expr.Value {
	i := u.whole(t.args[0], "a subscript")
	if t.args[0].kind == number {
		// Modelling tools reorder variables, so the column named x[2] may stand anywhere.
		name := "x[" + t.args[0].text + "]"
		if j, found := u.findColumn(name); found && float64(j) != i-1 {
			u.failf(t.offset, "%s is ambiguous, since the column of that name is not number %.0f: write the name of the one you mean in quotes", name, i)
		}
	}
	if i < 1 || i > float64(u.model.Columns) {
		u.failf(t.offset, "there is no x[%.0f]: the columns are x[1] to x[%d]", i, u.model.Columns)
		return expr.Value{}
	}
	return expr.Var(int(i) - 1)
}

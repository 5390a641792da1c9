package expr

import "errors"

var (
	errNotQuadratic = errors.New("it is neither linear nor quadratic")
	errManyProducts = errors.New("multiplied out, it has too many terms")
)

// One stands for the number 1 among the columns of a product.
const One = -1

// Products multiplies the outputs out, and passes each term coef·x[a]·x[b] to visit with the problem's
// row and columns. Terms may repeat. It fails at a row that is not quadratic, or that brings them above limit.
func (v *Vector) Products(limit int, visit func(row, a, b int32, coef float64)) (failedRow int32, err error) {
	t := &v.sum.tape
	x := newExpander(t)
	var first, second []edge
	for r, row := range v.rows {
		visit(row, One, One, v.constants[r])
		for _, term := range v.terms(r) {
			n := t.node(term.id)
			if n.op != square && n.op != product {
				return row, errNotQuadratic
			}
			first, second = v.factor(first[:0], x, n, 0), v.factor(second[:0], x, n, 1)
			if first == nil || second == nil {
				return row, errNotQuadratic
			}
			if limit -= len(first) * len(second); limit < 0 {
				return row, errManyProducts
			}
			for _, a := range first {
				for _, b := range second {
					visit(row, a.id, b.id, term.coef*a.coef*b.coef)
				}
			}
		}
	}
	return 0, nil
}

// factor appends factor k of a square or product to terms, by the problem's columns. It returns nil if that is not affine.
func (v *Vector) factor(terms []edge, x *expander, n *node, k int) []edge {
	t := &v.sum.tape
	if n.op == square {
		x.addArgument(n, 1)
	} else {
		x.add(t.arguments(n)[k].id, 1)
	}
	form, constant := x.finish()
	for _, e := range form {
		if e.id >= t.vars {
			return nil
		}
		terms = append(terms, edge{e.coef, v.sum.columns[e.id]})
	}
	if constant != 0 || len(form) == 0 {
		terms = append(terms, edge{constant, One})
	}
	return terms
}

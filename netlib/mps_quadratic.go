package netlib

import (
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// quadraticTerms holds the entries of Q in both triangles, each with its line.
type quadraticTerms struct {
	sparse.Triplets
	line   []int32
	square bool // some entries came from a section that lists both triangles
}

// addQuadratic takes an entry of Q, or of a row's matrix. In a triangle it stands for its transpose too.
func (b *builder) addQuadratic(first, second, value string, in section) error {
	v, err := parseCoefficient(value)
	if err != nil {
		return err
	}
	j, err := b.useColumn(first)
	if err != nil {
		return err
	}
	i, err := b.useColumn(second)
	if err != nil {
		return err
	}
	if in == quadraticRowSection {
		return b.quadraticRows.add(i, j, v, b.lines.Number)
	}
	q, mirror := &b.quadratic, in == triangleSection
	q.Add(i, j, v)
	q.line = append(q.line, int32(b.lines.Number))
	q.square = q.square || !mirror
	if mirror && i != j {
		q.Add(j, i, v)
		q.line = append(q.line, int32(b.lines.Number))
	}
	if len(q.line) > text.MaxNonzeros {
		return text.LimitError(text.MaxNonzeros, "nonzeros")
	}
	return nil
}

// matrix returns Q, or nil if it has no entries.
func (q *quadraticTerms) matrix(file string, names []string) (*sparse.Matrix, error) {
	if len(q.line) == 0 {
		return nil, nil
	}
	fail := func(k int, fault string) error {
		return text.Errorf(file, int(q.line[k]), "the quadratic entry for %s and %s %s", text.Quote(names[q.Col[k]]), text.Quote(names[q.Row[k]]), fault)
	}
	matrix := q.Matrix(len(names), len(names))
	if matrix.Nonzeros() < len(q.line) {
		k := q.firstRepeat(matrix)
		if !q.square && q.Row[k] != q.Col[k] {
			return nil, fail(k, "is given twice; QUADOBJ and QSECTION list one triangle, and QMATRIX is the section for both")
		}
		return nil, fail(k, "is given twice")
	}
	for k, v := range q.Value {
		if q.square && matrix.At(int(q.Col[k]), int(q.Row[k])) != v {
			return nil, fail(k, "has no equal in the other triangle; QMATRIX lists both, and QUADOBJ is the section for one")
		}
	}
	return matrix, nil
}

// firstRepeat returns the first entry that shares its place in matrix with an earlier one.
func (q *quadraticTerms) firstRepeat(matrix *sparse.Matrix) int {
	taken := make([]bool, matrix.Nonzeros())
	for k := 0; ; k++ {
		p := matrix.Find(int(q.Row[k]), int(q.Col[k]))
		if taken[p] {
			return k
		}
		taken[p] = true
	}
}

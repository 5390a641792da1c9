package sparse

import "slices"

// Triplets lists entries in any order; repeats add up.
type Triplets struct {
	Row, Col []int32
	Value    []float64
}

// Reserve makes room for n more entries.
func (t *Triplets) Reserve(n int) {
	t.Row, t.Col, t.Value = slices.Grow(t.Row, n), slices.Grow(t.Col, n), slices.Grow(t.Value, n)
}

// Add appends the entry v at (i, j).
func (t *Triplets) Add(i, j int, v float64) {
	t.Row, t.Col, t.Value = append(t.Row, int32(i)), append(t.Col, int32(j)), append(t.Value, v)
}

// AddMatrix appends the entries of a, which may be nil, times factor.
func (t *Triplets) AddMatrix(a *Matrix, factor float64) {
	if a == nil {
		return
	}
	for j := range a.Cols() {
		rows, values := a.Column(j)
		for k, i := range rows {
			t.Add(int(i), j, factor*values[k])
		}
	}
}

// Matrix compresses the entries, which must lie in range. Zeros are kept.
func (t *Triplets) Matrix(rows, cols int) *Matrix {
	a, next := allocate(rows, cols, t.Col)
	for k, j := range t.Col {
		p := next[j]
		next[j]++
		a.Index[p], a.Value[p] = t.Row[k], t.Value[k]
	}
	return a.Normalize()
}

// Normalize returns a with its columns sorted and repeats added up. It takes
// over a's storage.
func (a *Matrix) Normalize() *Matrix {
	if a.isNormal() {
		return a
	}
	a = a.Transpose().Transpose()
	kept, begin := int32(0), int32(0)
	for j := range a.Cols() {
		first, end := kept, a.Start[j+1]
		for p := begin; p < end; p++ {
			if kept > first && a.Index[kept-1] == a.Index[p] {
				a.Value[kept-1] += a.Value[p]
				continue
			}
			a.Index[kept], a.Value[kept] = a.Index[p], a.Value[p]
			kept++
		}
		a.Start[j+1], begin = kept, end
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
	return a
}

func (a *Matrix) isNormal() bool {
	for j := range a.Cols() {
		rows, _ := a.Column(j)
		for k := 1; k < len(rows); k++ {
			if rows[k] <= rows[k-1] {
				return false
			}
		}
	}
	return true
}

// DropZeros removes the stored zeros of a.
func (a *Matrix) DropZeros() {
	kept, begin := int32(0), int32(0)
	for j := range a.Cols() {
		end := a.Start[j+1]
		for p := begin; p < end; p++ {
			if a.Value[p] != 0 {
				a.Index[kept], a.Value[kept] = a.Index[p], a.Value[p]
				kept++
			}
		}
		a.Start[j+1], begin = kept, end
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
}

package presolve

// record lists the steps taken. It allocates the commonest kinds in blocks, of which
// the first, enough for a tiny model, are part of itself.
type record struct {
	steps []step

	fixedColumns arena[fixedColumn]
	fixedRows    arena[fixedRow]
	pricedRows   arena[pricedRow]
	mergers      arena[merger]
	transfers    arena[transfer]
	firstSteps   [12]step
}

func newRecord() *record {
	r := new(record)
	r.steps = r.firstSteps[:0]
	return r
}

// arena hands out values from blocks of growing size. It must not be copied.
type arena[T any] struct {
	block []T
	first [4]T
}

const greatestBlock = 1024

func (a *arena[T]) add(value T) *T {
	if a.block == nil {
		a.block = a.first[:0]
	} else if len(a.block) == cap(a.block) {
		a.block = make([]T, 0, min(greatestBlock, 4*cap(a.block)))
	}
	a.block = append(a.block, value)
	return &a.block[len(a.block)-1]
}

package dense

// Lane is the number of entries that the block kernels handle as one.
const Lane = 4

// Padded rounds n up to whole lanes.
func Padded(n int) int { return (n + Lane - 1) &^ (Lane - 1) }

// Block is a matrix stored by rows, Stride entries apart. Stride is a positive
// multiple of Lane.
type Block struct {
	Data   []float64
	Stride int
}

// Row returns row i with its padding.
func (a Block) Row(i int) []float64 { return a.Data[i*a.Stride : (i+1)*a.Stride] }

// From returns the block without its first i rows.
func (a Block) From(i int) Block { return Block{a.Data[i*a.Stride:], a.Stride} }

func (a Block) check(rows, cols int) {
	if a.Stride <= 0 || a.Stride%Lane != 0 || cols > a.Stride || rows*a.Stride > len(a.Data) {
		panic("dense: block is too small")
	}
}

// ScatterMul subtracts a[i]·x from y[index[i]] for every i. It uses the first
// len(x) columns, which must be whole lanes.
func (a Block) ScatterMul(y []float64, index []int32, x []float64) {
	a.check(len(index), len(x))
	if len(x)%Lane != 0 || len(x) > 0 && !scatterMul(y, index, a.Data, a.Stride, x) {
		panic("dense: bad index or length")
	}
}

// GatherMul subtracts y[index[i]]·a[i] from x for every i. It is the transpose
// of ScatterMul.
func (a Block) GatherMul(x []float64, index []int32, y []float64) {
	a.check(len(index), len(x))
	if len(x)%Lane != 0 || len(index) > 0 && !gatherMul(y, index, a.Data, a.Stride, x) {
		panic("dense: bad index or length")
	}
}

const (
	stripWidth = 2 * Lane
	// cachedEntries of the left operand are reused from the second-level cache.
	cachedEntries = 12 << 10
	tileRows      = 12
	// mostTiles keeps the rows of the target in the cache from one strip to the next. It is empirical.
	mostTiles = 8
)

// A strip is two lanes of the target's columns, which the kernel updates together.
type strip struct {
	at       [2]int // where each lane begins in a row of the target
	firstRow int    // rows before it lie above the diagonal
}

// Product is the workspace of a symmetric product. The zero value is ready.
type Product struct {
	strips []strip
	packed []float64 // for each strip, the len(d)×stripWidth right operand
}

// Subtract scatters the leading columns of a·diag(d)·aᵀ into c:
//
//	c[rows[i], cols[j]] −= Σₖ a[i,k]·d[k]·a[j,k]   for j ≤ i.
//
// cols must rise and be no longer than rows. The entries with j > i are left
// undefined. a may be other columns of c.
func (p *Product) Subtract(c Block, rows, cols []int32, a Block, d []float64) {
	if len(d) == 0 || len(cols) == 0 {
		return
	}
	a.check(max(len(rows), len(cols)), len(d))
	last := uint32(0)
	for _, i := range rows {
		last = max(last, uint32(i))
	}
	c.check(int(last)+1, int(cols[len(cols)-1])+1)
	p.pack(cols, c.Stride, a, d)

	size := len(d) * stripWidth
	height := min(cachedEntries/len(d)/tileRows+1, mostTiles) * tileRows
	for top := 0; top < len(rows); top += height {
		end := min(top+height, len(rows))
		for s, strip := range p.strips {
			if begin := max(top, strip.firstRow); begin < end {
				subtractStrip(c.Data, c.Stride, rows[begin:end], strip.at[0], strip.at[1],
					a.Data[begin*a.Stride:], a.Stride, p.packed[s*size:(s+1)*size])
			}
		}
	}
}

// pack covers cols with lanes and lays diag(d)·aᵀ out to match, with zeros in the
// gaps. The kernel then needs no scatter of single entries.
func (p *Product) pack(cols []int32, stride int, a Block, d []float64) {
	size := len(d) * stripWidth
	if most := (min(len(cols), stride/Lane) + 1) / 2 * size; len(p.packed) < most {
		p.packed = make([]float64, 2*most)
	}
	p.strips = p.strips[:0]
	for j := 0; j < len(cols); {
		packed := p.packed[len(p.strips)*size:][:size]
		s := strip{firstRow: j}
		for lane := range s.at {
			var source laneSource
			if j < len(cols) {
				s.at[lane] = min(int(uint32(cols[j])), stride-Lane)
			}
			for at := s.at[lane]; j < len(cols) && int(cols[j]) < at+Lane; j++ {
				k := int(cols[j]) - at
				source.offset[k], source.mask[k] = j*a.Stride, -1
			}
			packLane(packed[lane*Lane:], d, a.Data, &source)
		}
		p.strips = append(p.strips, s)
	}
}

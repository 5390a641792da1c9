package lu

import "slices"

// span locates a line in its file: it fills [begin, end) and may grow to limit.
type span struct {
	begin, end, limit int32
}

// lines is a file of sparse rows or columns that can grow and shrink. A line
// that outgrows its room moves to the end; the holes go at the next reset.
type lines struct {
	spans []span
	index []int32
	value []float64
}

func (l *lines) reset(count int) {
	l.spans = resize(l.spans, count)
	clear(l.spans)
	l.index, l.value = l.index[:0], l.value[:0]
}

func (l *lines) line(k int32) ([]int32, []float64) {
	s := l.spans[k]
	return l.index[s.begin:s.end], l.value[s.begin:s.end]
}

func (l *lines) indices(k int32) []int32 {
	s := l.spans[k]
	return l.index[s.begin:s.end]
}

func (l *lines) length(k int32) int32 { return l.spans[k].end - l.spans[k].begin }

// mark, push and seal write a line at the end of the file.
func (l *lines) mark() int32 { return int32(len(l.index)) }

func (l *lines) push(i int32, x float64) {
	l.index, l.value = append(l.index, i), append(l.value, x)
}

func (l *lines) seal(k, mark int32) {
	l.spans[k] = span{mark, l.mark(), l.mark()}
}

// extend adds n unused places to the end of the file.
func (l *lines) extend(n int32) {
	size := len(l.index) + int(n)
	if size > cap(l.index) || size > cap(l.value) {
		l.index, l.value = withRoom(l.index, 2*size), withRoom(l.value, 2*size)
	}
	l.index, l.value = l.index[:size], l.value[:size]
}

// reserve makes room for extra more entries in line k.
func (l *lines) reserve(k, extra int32) {
	if s := l.spans[k]; s.end+extra > s.limit {
		l.relocate(k, extra)
	}
}

func (l *lines) relocate(k, extra int32) {
	s, begin := l.spans[k], l.mark()
	length := s.end - s.begin
	l.extend(length + length/2 + extra + 3)
	copy(l.index[begin:], l.index[s.begin:s.end])
	copy(l.value[begin:], l.value[s.begin:s.end])
	l.spans[k] = span{begin, begin + length, l.mark()}
}

// insert adds an entry to line k, which must have room for it.
func (l *lines) insert(k, i int32, x float64) {
	s := &l.spans[k]
	l.index[s.end], l.value[s.end] = i, x
	s.end++
}

// remove takes entry i, which must be there, out of line k and returns its value.
func (l *lines) remove(k, i int32) float64 {
	s := &l.spans[k]
	p := s.begin + int32(slices.Index(l.index[s.begin:s.end], i))
	x := l.value[p]
	s.end--
	l.index[p], l.value[p] = l.index[s.end], l.value[s.end]
	return x
}

// layOut turns the length wanted for each line, given in its span's limit, into
// empty lines with that much room.
func (l *lines) layOut() {
	next := int32(0)
	for k := range l.spans {
		s := &l.spans[k]
		*s = span{next, next, next + s.limit}
		next = s.limit
	}
	l.extend(next)
}

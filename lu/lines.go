package lu

import "slices"

// span locates a line in its file: it fills [begin, end) and may grow to limit.
type span struct {
	begin, end, limit int32
}

// pattern is a file of lists of indices that can grow and shrink. A line
// that outgrows its room moves to the end; the holes go at the next reset.
type pattern struct {
	spans []span
	index []int32
}

func (l *pattern) reset(count int) {
	l.spans = resize(l.spans, count)
	clear(l.spans)
	l.index = l.index[:0]
}

// layOut turns the length wanted for each line, given in its span's limit, into
// empty lines with that much room.
func (l *pattern) layOut() {
	next := int32(0)
	for k := range l.spans {
		s := &l.spans[k]
		*s = span{next, next, next + s.limit}
		next = s.limit
	}
	l.index = extended(l.index, int(next))
}

func (l *pattern) indices(k int32) []int32 {
	s := l.spans[k]
	return l.index[s.begin:s.end]
}

func (l *pattern) length(k int32) int32 { return l.spans[k].end - l.spans[k].begin }

// reserve makes room for extra more entries in line k.
func (l *pattern) reserve(k, extra int32) {
	if s := l.spans[k]; s.end+extra > s.limit {
		l.relocate(k, extra)
	}
}

func (l *pattern) relocate(k, extra int32) {
	s, begin := l.spans[k], int32(len(l.index))
	length := s.end - s.begin
	l.index = extended(l.index, int(length+length/2+extra+3))
	copy(l.index[begin:], l.index[s.begin:s.end])
	l.spans[k] = span{begin, begin + length, int32(len(l.index))}
}

// insert adds i to line k, which must have room for it.
func (l *pattern) insert(k, i int32) {
	s := &l.spans[k]
	l.index[s.end] = i
	s.end++
}

// remove takes i, which must be there, out of line k. It returns the place, which the line's last index has taken.
func (l *pattern) remove(k, i int32) int32 {
	s := &l.spans[k]
	p := s.begin + int32(slices.Index(l.index[s.begin:s.end], i))
	s.end--
	l.index[p] = l.index[s.end]
	return p
}

// lines is a pattern with a value beside each index: a file of sparse rows or columns.
type lines struct {
	pattern
	value []float64
}

func (l *lines) layOut() {
	l.pattern.layOut()
	l.value = extended(l.value[:0], len(l.index))
}

func (l *lines) line(k int32) ([]int32, []float64) {
	s := l.spans[k]
	return l.index[s.begin:s.end], l.value[s.begin:s.end]
}

func (l *lines) reserve(k, extra int32) {
	if s := l.spans[k]; s.end+extra > s.limit {
		l.relocate(k, extra)
		l.value = extended(l.value, len(l.index)-len(l.value))
		copy(l.value[l.spans[k].begin:], l.value[s.begin:s.end])
	}
}

func (l *lines) insert(k, i int32, x float64) {
	s := &l.spans[k]
	l.index[s.end], l.value[s.end] = i, x
	s.end++
}

// remove returns the value of the entry.
func (l *lines) remove(k, i int32) float64 {
	p := l.pattern.remove(k, i)
	x := l.value[p]
	l.value[p] = l.value[l.spans[k].end]
	return x
}

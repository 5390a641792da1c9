package lu

// term is one step of a triangular solve: x[to] −= value·x[from].
type term struct {
	to, from int32
	value    float64
}

// termFile holds a triangular matrix of unit diagonal, with a line for each
// `from`. Places that no line uses hold terms of value zero.
type termFile struct {
	spans []span
	terms []term
	line  int32 // the one being written
}

func (f *termFile) reset(count int) {
	f.spans = resize(f.spans, count)
	clear(f.spans)
	f.terms = f.terms[:0]
}

func (f *termFile) of(k int32) []term {
	s := &f.spans[k]
	return f.terms[s.begin:s.end]
}

// open, push and seal write line k at the end of the file.
func (f *termFile) open(k int32) {
	f.line, f.spans[k].begin = k, int32(len(f.terms))
}

func (f *termFile) push(to int32, value float64) {
	f.terms = append(f.terms, term{to, f.line, value})
}

func (f *termFile) seal() []term {
	s := &f.spans[f.line]
	s.end, s.limit = int32(len(f.terms)), int32(len(f.terms))
	return f.terms[s.begin:]
}

// insert adds t to its line, which moves to the end of the file if it has no room.
func (f *termFile) insert(t term) {
	s := &f.spans[t.from]
	if s.end == s.limit {
		begin, length := int32(len(f.terms)), s.end-s.begin
		room := length + length/2 + 4
		f.terms = extended(f.terms, int(room))
		copy(f.terms[begin:], f.terms[s.begin:s.end])
		*s = span{begin, begin + length, begin + room}
	}
	f.terms[s.end] = t
	s.end++
}

// removeTwin deletes the transpose of t, which must be there.
func (f *termFile) removeTwin(t term) {
	line := f.of(t.to)
	p, last := 0, len(line)-1
	for line[p].to != t.from {
		p++
	}
	line[p], line[last].value = line[last], 0
	f.spans[t.to].end--
}

// empty deletes line k, and its twins from the transposed file.
func (f *termFile) empty(k int32, transposed *termFile) {
	line := f.of(k)
	for p, t := range line {
		transposed.removeTwin(t)
		line[p].value = 0
	}
	f.spans[k].end = f.spans[k].begin
}

// setTranspose makes f the transpose of g, which has no unused places, with its
// lines in the given order.
func (f *termFile) setTranspose(g *termFile, order []int32) {
	f.reset(len(g.spans))
	spans := f.spans
	for _, t := range g.terms {
		spans[t.to].limit++
	}
	next := int32(0)
	for _, k := range order {
		s := &spans[k]
		*s = span{next, next, next + s.limit}
		next = s.limit
	}
	f.terms = extended(f.terms, int(next))
	terms := f.terms
	for _, t := range g.terms {
		s := &spans[t.to]
		terms[s.end] = term{t.from, t.to, t.value}
		s.end++
	}
}

// dropUnlabelled deletes the terms whose `to` has a negative label.
func (f *termFile) dropUnlabelled(label, order []int32) {
	old := f.terms
	f.terms = f.terms[:0]
	for _, k := range order {
		line := old[f.spans[k].begin:f.spans[k].end]
		f.open(k)
		for _, t := range line {
			if label[t.to] >= 0 {
				f.push(t.to, t.value)
			}
		}
		f.seal()
	}
}

// extended returns s with n more elements of unspecified contents. It doubles the
// capacity when it must grow, since fresh memory costs more than the copy.
func extended[T int32 | float64 | term](s []T, n int) []T {
	if len(s)+n > cap(s) {
		s = withRoom(s, 2*(len(s)+n))
	}
	return s[:len(s)+n]
}

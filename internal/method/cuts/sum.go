package cuts

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// sum is a linear form that is being added up.
type sum struct {
	index []int32
	value []float64 // by variable; zero outside index
	has   []bool    // by variable: whether it is in index
}

// resize makes s the zero form in so many variables.
func (s *sum) resize(size int) {
	s.index, s.value, s.has = s.index[:0], reuse.Zeroed(s.value, size), reuse.Zeroed(s.has, size)
}

func (s *sum) clear() {
	for _, j := range s.index {
		s.value[j], s.has[j] = 0, false
	}
	s.index = s.index[:0]
}

func (s *sum) add(j int32, a float64) {
	if !s.has[j] {
		s.has[j], s.index = true, append(s.index, j)
	}
	s.value[j] += a
}

func (s *sum) addAll(index []int32, value []float64, factor float64) {
	value = value[:len(index)]
	for k, j := range index {
		s.add(j, factor*value[k])
	}
}

// lists are numbered lists that grow at the front, in one block of memory.
type lists[T any] struct {
	first []int32 // by list: 1 + the position of its first link, or 0
	links []link[T]
}

type link[T any] struct {
	item T
	next int32
}

// reset makes so many empty lists.
func (l *lists[T]) reset(count int) { l.first, l.links = reuse.Zeroed(l.first, count), l.links[:0] }

func (l *lists[T]) push(list int32, item T) {
	l.links = append(l.links, link[T]{item, l.first[list]})
	l.first[list] = int32(len(l.links))
}

func (l *lists[T]) isEmpty(list int32) bool { return l.first[list] == 0 }

// of yields the items of a list, newest first.
func (l *lists[T]) of(list int32) func(yield func(T) bool) {
	return func(yield func(T) bool) {
		for at := l.first[list]; at != 0 && yield(l.links[at-1].item); {
			at = l.links[at-1].next
		}
	}
}

// entry is a coefficient in a list by column, or the weight of a row.
type entry struct {
	row   int32
	value float64
}

// ranked is a row, a variable or a cut with its merit.
type ranked struct {
	id    int32
	merit float64
}

// bestFirst orders by falling merit, which must not be NaN, and then by number.
func bestFirst(a, b ranked) int {
	switch {
	case a.merit > b.merit:
		return -1
	case a.merit < b.merit:
		return 1
	}
	return int(a.id - b.id)
}

package tighten

// queue holds rows or columns that await a visit, each at most once, first in first out.
type queue struct {
	next        []int32 // by member; absent for one that is not waiting
	first, last int32
	length      int
}

const absent = -1

func newQueue(members int) queue { return queue{next: filled[int32](members, absent)} }

// grow admits one more member.
func (q *queue) grow() { q.next = append(q.next, absent) }

func (q *queue) push(k int32) {
	if q.next[k] != absent {
		return
	}
	if q.length == 0 {
		q.first = k
	} else {
		q.next[q.last] = k
	}
	q.next[k], q.last = k, k
	q.length++
}

func (q *queue) pop() (k int32, ok bool) {
	if q.length == 0 {
		return 0, false
	}
	k = q.first
	q.first, q.next[k] = q.next[k], absent
	q.length--
	return k, true
}

func filled[T any](length int, value T) []T {
	list := make([]T, length)
	for k := range list {
		list[k] = value
	}
	return list
}

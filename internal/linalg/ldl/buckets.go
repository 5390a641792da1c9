package ldl

// buckets is a priority queue of n nodes with keys from 0 to n. Of equal keys the
// latest comes first.
type buckets struct {
	// link holds the nodes, then the head of each key's circular list.
	link  []link
	nodes int32
	least int32 // no key is smaller
	count int
}

type link struct{ previous, next int32 }

func newBuckets(n int) buckets {
	b := buckets{link: make([]link, 2*n+1), nodes: int32(n)}
	for i := range b.link {
		b.link[i] = link{int32(i), int32(i)}
	}
	return b
}

func (b *buckets) insert(i, key int32) {
	head := b.nodes + key
	next := b.link[head].next
	b.link[i] = link{head, next}
	b.link[head].next, b.link[next].previous = i, i
	b.least = min(b.least, key)
	b.count++
}

// remove takes i out if it is in the queue.
func (b *buckets) remove(i int32) {
	if l := b.link[i]; l.next != i {
		b.link[l.previous].next, b.link[l.next].previous = l.next, l.previous
		b.link[i] = link{i, i}
		b.count--
	}
}

// pop removes a node with the least key, or returns none.
func (b *buckets) pop() int32 {
	for ; b.count > 0; b.least++ {
		if i := b.link[b.nodes+b.least].next; i < b.nodes {
			b.remove(i)
			return i
		}
	}
	return none
}

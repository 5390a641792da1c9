package lu

// buckets sorts members into circular lists by a count. Nodes below size are the
// members; node size+c heads the list for count c.
type buckets struct {
	next, previous []int32
	size           int32
}

func (b *buckets) reset(size, maxCount int) {
	total := size + maxCount + 1
	b.next, b.previous, b.size = resize(b.next, total), resize(b.previous, total), int32(size)
	for k := range int32(total) {
		b.next[k], b.previous[k] = k, k
	}
}

// first returns the head of a count's list. The list ends at the first node that
// is not a member.
func (b *buckets) first(count int32) int32 {
	if int(b.size+count) >= len(b.next) {
		return b.size
	}
	return b.next[b.size+count]
}

// drop takes k off its list, if it is on one.
func (b *buckets) drop(k int32) {
	next, previous := b.next[k], b.previous[k]
	b.next[previous], b.previous[next] = next, previous
	b.next[k], b.previous[k] = k, k
}

func (b *buckets) move(k, count int32) {
	b.drop(k)
	head := b.size + count
	first := b.next[head]
	b.next[head], b.previous[k], b.next[k], b.previous[first] = k, head, first, k
}

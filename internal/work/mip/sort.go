package mip

import "slices"

// SortedByKey returns a sorted copy of list, for an order that goes first by a small key that is not
// negative, such as a column. It counts the keys and compares only within each, so that a million
// implications take no long stretch between two polls.
func SortedByKey[T any](list []T, key func(T) int32, compare func(a, b T) int) []T {
	keys := int32(0)
	for _, x := range list {
		keys = max(keys, key(x)+1)
	}
	next := make([]int, keys+1)
	for _, x := range list {
		next[key(x)+1]++
	}
	for k := range keys {
		next[k+1] += next[k]
	}
	sorted := make([]T, len(list))
	for _, x := range list {
		k := key(x)
		sorted[next[k]] = x
		next[k]++
	}
	begin := 0
	for _, end := range next[:keys] {
		slices.SortFunc(sorted[begin:end], compare)
		begin = end
	}
	return sorted
}

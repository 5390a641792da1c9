package text

import (
	"cmp"
	"strconv"
	"strings"
)

// ColumnNames returns names if it has n entries, and otherwise x1, x2, ..., xn.
func ColumnNames(names []string, n int) []string { return namesOrDefault(names, n, "x") }

// RowNames returns names if it has m entries, and otherwise r1, r2, ..., rm.
func RowNames(names []string, m int) []string { return namesOrDefault(names, m, "r") }

func namesOrDefault(names []string, count int, prefix string) []string {
	if len(names) == count {
		return names
	}
	var arena strings.Builder // so that all the names take one allocation
	arena.Grow(count * (len(prefix) + len(strconv.Itoa(count))))
	names = make([]string, count)
	for k := range names {
		var digits [20]byte
		begin := arena.Len()
		arena.WriteString(prefix)
		arena.Write(strconv.AppendInt(digits[:0], int64(k+1), 10))
		names[k] = arena.String()[begin:]
	}
	return names
}

// DistinctColumnNames returns n names that differ from each other and suit a
// file format. The function mend, which may be nil, turns a name that is not
// empty into one that suits. A name that needs no mending stays as it is, unless
// an earlier column has it too; clashes are settled by a suffix _2, _3 and so on.
func DistinctColumnNames(names []string, n int, mend func(string) string) []string {
	return distinct(names, n, "x", mend)
}

// DistinctRowNames is DistinctColumnNames for rows.
func DistinctRowNames(names []string, m int, mend func(string) string) []string {
	return distinct(names, m, "r", mend)
}

func distinct(names []string, count int, prefix string, mend func(string) string) []string {
	names = namesOrDefault(names, count, prefix)
	result, taken := make([]string, count), NewNames(count)
	var unsettled []int
	for k, name := range names {
		if result[k] = name; name != "" && mend != nil {
			result[k] = mend(name)
		}
		if name != "" && result[k] == name {
			if _, added := taken.Add(name); added {
				continue
			}
		}
		unsettled = append(unsettled, k)
	}
	clashes := make(map[string]int)
	for _, k := range unsettled {
		stem := cmp.Or(result[k], prefix+strconv.Itoa(k+1))
		result[k] = stem
		for _, added := taken.Add(stem); !added; _, added = taken.Add(result[k]) {
			clashes[stem]++
			result[k] = stem + "_" + strconv.Itoa(clashes[stem]+1)
		}
	}
	return result
}

// ReplaceBytes returns name with _ for every byte that is unfit.
func ReplaceBytes(name string, unfit func(c byte) bool) string {
	var mended []byte
	for k := range len(name) {
		if unfit(name[k]) {
			if mended == nil {
				mended = []byte(name)
			}
			mended[k] = '_'
		}
	}
	if mended == nil {
		return name
	}
	return string(mended)
}

// OneLine returns a title without control characters or blanks at its ends.
func OneLine(title string) string {
	return strings.Trim(ReplaceBytes(title, func(c byte) bool { return c < ' ' }), " ")
}

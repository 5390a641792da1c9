package text

import "fmt"

// Matcher finds the rows or the columns of a model by the names in a file, each
// of them once. Those that share a name are found in their order.
type Matcher struct {
	names *Names
	first []int32 // by number in names: the latest link added for it, or -1
	links []link
	taken []bool
}

type link struct {
	index, next int32
}

// NewMatcher returns a Matcher for lists that spell the same names in different
// ways. An earlier list takes precedence.
func NewMatcher(spellings ...[]string) *Matcher {
	m := &Matcher{names: NewNames(len(spellings[0])), taken: make([]bool, len(spellings[0]))}
	for _, list := range spellings {
		claimed := m.names.Len()
		for index := len(list) - 1; index >= 0; index-- {
			k, added := m.names.Add(list[index])
			if added {
				m.first = append(m.first, -1)
			}
			if k >= claimed {
				m.links = append(m.links, link{int32(index), m.first[k]})
				m.first[k] = int32(len(m.links) - 1)
			}
		}
	}
	return m
}

// Knows reports whether the model has the name.
func (m *Matcher) Knows(name string) bool { return m.names.Find(name) >= 0 }

// Take returns the index for a name, or -1 if the model lacks it. It fails if
// the name has been taken before.
func (m *Matcher) Take(name string) (int, error) {
	k := m.names.Find(name)
	if k < 0 {
		return -1, nil
	}
	for m.first[k] >= 0 {
		l := m.links[m.first[k]]
		if m.first[k] = l.next; !m.taken[l.index] {
			m.taken[l.index] = true
			return int(l.index), nil
		}
	}
	return -1, fmt.Errorf("%s is listed twice", Quote(name))
}

// Respell returns the names, each changed by the given function.
func Respell(names []string, change func(string) string) []string {
	changed := make([]string, len(names))
	for k, name := range names {
		changed[k] = change(name)
	}
	return changed
}

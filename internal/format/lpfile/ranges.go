package lpfile

import (
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/draft"
)

// Other readers refuse or misread "low <= terms <= high". So Write gives such a
// row as "terms - s = 0" with low <= s <= high, and Read turns it back.
const rangePrefix = "~range_"

func rangeName(i int) string { return rangePrefix + strconv.Itoa(i+1) }

// foldRanges removes the range variables that Write added. They are the last
// columns, and each is checked to be a row's activity and nothing more.
func foldRanges(m *draft.Model, quadraticColumns []int32) {
	lastQuadratic := int32(-1)
	for _, j := range quadraticColumns {
		lastQuadratic = max(lastQuadratic, j)
	}
	for _, p := range m.Products {
		lastQuadratic = max(lastQuadratic, p.Second)
	}
	n := len(m.Cost)
	for ; n-1 > int(lastQuadratic) && isRange(m, n-1); n-- {
		rows, _ := m.A.Column(n - 1)
		m.RowLower[rows[0]], m.RowUpper[rows[0]] = m.Lower[n-1], m.Upper[n-1]
	}
	m.ColumnNames, m.Cost, m.Lower, m.Upper = m.ColumnNames[:n], m.Cost[:n], m.Lower[:n], m.Upper[:n]
	if m.Integer != nil {
		m.Integer = m.Integer[:n]
	}
	end := m.A.Start[n]
	m.A.Start, m.A.Index, m.A.Value = m.A.Start[:n+1], m.A.Index[:end], m.A.Value[:end]
}

func isRange(m *draft.Model, j int) bool {
	rows, values := m.A.Column(j)
	if !strings.HasPrefix(m.ColumnNames[j], rangePrefix) || m.Cost[j] != 0 || m.IsInteger(j) || len(rows) != 1 || values[0] != -1 {
		return false
	}
	i := int(rows[0])
	return m.ColumnNames[j] == rangeName(i) && m.RowLower[i] == 0 && m.RowUpper[i] == 0
}

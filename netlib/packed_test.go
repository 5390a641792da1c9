package netlib

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

const packedAlphabet = "!\"#$%&'()*+,-./0123456789;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|}~"

func digits(values ...int) string {
	var s []byte
	for _, v := range values {
		s = append(s, packedAlphabet[v])
	}
	return string(s)
}

// pack puts the counts before some lines of data, and checksums among them.
func pack(counts string, data []string) string {
	file := "NAME          SAMPLE\n" + counts + "\n"
	for block := range slices.Chunk(data, 71) {
		sums := " "
		for _, line := range block {
			file, sums = file+line+"\n", sums+digits(packedChecksum(line))
		}
		file += sums + "\n"
	}
	return file
}

// The sample has every kind of number, section and bound.
const sampleCounts = "3 2 3 4 1 1 1 1\n1 3 1"

var sampleData = []string{
	digits(46, 49, 25), // the table: 25e-1
	"NCOST", "GNEED A", "ECAP",
	digits(23) + "X",
	digits(24, 24, 25, 80+6+3, 26, 57+2, 46+8, 23) + "Y", // from the table, -3, 2·46+8
	digits(25, 46+6, 50-11, 1, 66, 50, 9, 57, 1, 20),     // 123456789 and 112, times 1e-11
	digits(23) + "RHS", digits(25, 63+4),
	digits(23) + "RNG", digits(25, 24),
	digits(23) + "BND", digits(24, 24, 63+5, 28, 24, 27, 25),
}

const sampleMPS = `NAME          SAMPLE
ROWS
 N  OBJ
 G  NEEDA
 E  CAP
COLUMNS
    X         OBJ       2.5
    X         NEEDA     -3
    X         CAP       100
    Y         NEEDA     0.12345678912
RHS
    RHS       NEEDA     4
RANGES
    RNG       NEEDA     2.5
BOUNDS
 MI BND       X
 UP BND       X         5
 FR BND       Y
ENDATA
`

func TestPacked(t *testing.T) {
	file := pack(sampleCounts, sampleData)
	for _, variant := range []string{file, "From netlib\n\n" + file, strings.ReplaceAll(file, "\n", "  \r\n\r\n")} {
		p, err := Read(t.Context(), strings.NewReader(variant), "f", nil)
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if Write(&got, p); got.String() != sampleMPS {
			t.Errorf("got\n%s", &got)
		}
	}
}

func TestPackedBlocks(t *testing.T) {
	for _, rows := range []int{70, 71, 72, 142} {
		var data []string
		for i := range rows {
			data = append(data, fmt.Sprint("ER", i))
		}
		file := pack(fmt.Sprint(rows, " 0 0 0 0 0 0 0\n0 0 0"), data)
		p, err := Read(t.Context(), strings.NewReader(file), "f", &Options{Warn: func(s string) { t.Error(s) }})
		if err != nil || len(p.RowNames) != rows {
			t.Errorf("%d rows: %v", rows, err)
		}
	}
}

func TestPackedDamage(t *testing.T) {
	file := pack(sampleCounts, sampleData)
	for want, damaged := range map[string]string{
		"f:7: wrong checksum":                strings.Replace(file, "ECAP", "ECAT", 1),
		"f:16: the checksums do not match":   strings.Replace(file, "ECAP\n", "", 1),
		"f:7: the packed file ends early":    file[:strings.Index(file, "ECAP")+2],
		"f:17: the packed file ends early":   strings.Replace(file, "1 3 1", "1 1000000000 1", 1),
		"f:16: the data goes on beyond the ": strings.Replace(file, "1 3 1", "1 2 1", 1),
	} {
		if _, err := Read(t.Context(), strings.NewReader(damaged), "f", nil); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPackedLimits(t *testing.T) {
	for what, limit := range map[string]*int{"rows": &text.MaxRows, "columns": &text.MaxColumns, "nonzeros": &text.MaxNonzeros} {
		old := *limit
		*limit = 0
		_, err := Read(t.Context(), strings.NewReader(pack(sampleCounts, sampleData)), "f", nil)
		*limit = old
		if err == nil || !strings.HasSuffix(err.Error(), "the limit of 0 "+what) {
			t.Errorf("%s: got %v", what, err)
		}
	}
}

// FuzzPacked gives its input valid checksums, so that it reaches the decoder.
func FuzzPacked(f *testing.F) {
	data := strings.Join(sampleData, "\n")
	for k := range len(data) {
		f.Add(sampleCounts, data[:k]+digits(k*37%packedBase)+data[k+1:])
	}
	f.Fuzz(func(t *testing.T, counts, data string) {
		p, err := Read(t.Context(), strings.NewReader(pack(counts, strings.Split(data, "\n"))), "f", nil)
		if err != nil {
			return
		}
		if m, n := p.Dims(); len(p.RowLower) != m || len(p.Cost) != n {
			t.Errorf("%d×%d, with %d sides and %d costs", m, n, len(p.RowLower), len(p.Cost))
		}
	})
}

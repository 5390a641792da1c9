package solfile

import (
	"bytes"
	"encoding/json"
	"math"
	"runtime"
	"slices"
	"testing"
)

func TestLongVectorsAreWrittenInOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 2} {
		runtime.GOMAXPROCS(threads)
		for _, n := range []int{0, 1, leastShared, blockLength, blockLength + 1, 2*blockLength + leastShared + 1} {
			values := make([]float64, n)
			for k := range values {
				values[k] = math.Sqrt(float64(k))
			}
			var out bytes.Buffer
			j := &jsonWriter{w: &out}
			j.vector(values, n)
			j.flush()
			var got []float64
			if err := json.Unmarshal(out.Bytes(), &got); err != nil || !slices.Equal(got, values) {
				t.Errorf("%d values on %d threads: read %d, %v", n, threads, len(got), err)
			}
		}
	}
}

package netlib_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/rgsolve/rgsolve/netlib"
)

func ExampleRead() {
	const model = `NAME          BLEND
ROWS
 N  COST
 G  PROTEIN
COLUMNS
    OATS      COST                 2   PROTEIN             11
    BEANS     COST                 3   PROTEIN             21
RHS
    RHS       PROTEIN             50
ENDATA`
	p, err := netlib.Read(context.Background(), strings.NewReader(model), "blend.mps", nil)
	if err != nil {
		log.Fatal(err)
	}
	start, err := netlib.ReadBasis(strings.NewReader("NAME\n XL BEANS PROTEIN\nENDATA"), "blend.bas", p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.ColumnNames, p.Cost, start.ColumnStates)
	// Output: [OATS BEANS] [2 3] [lower basic]
}

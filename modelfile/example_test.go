package modelfile_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/rgsolve/rgsolve/modelfile"
)

// Convert a model from the LP format to MPS.
func ExampleRead() {
	const workshop = `
Maximize
 profit: 4 chairs + 7 tables
Subject To
 wood: chairs + 2 tables <= 14
Bounds
 tables <= 5
End`
	p, err := modelfile.Read(context.Background(), strings.NewReader(workshop), "workshop.lp", nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := modelfile.WriteMPS(os.Stdout, p); err != nil {
		log.Fatal(err)
	}
	// Output:
	// NAME
	// OBJSENSE
	//     MAX
	// ROWS
	//  N  OBJ
	//  L  wood
	// COLUMNS
	//     chairs    OBJ       4
	//     chairs    wood      1
	//     tables    OBJ       7
	//     tables    wood      2
	// RHS
	//     RHS       wood      14
	// BOUNDS
	//  UP BND       tables    5
	// ENDATA
}

func ExampleError() {
	_, err := modelfile.Read(context.Background(), strings.NewReader("Minimize\n 1,5 x\nEnd"), "diet.lp", nil)
	if fault, ok := errors.AsType[*modelfile.Error](err); ok {
		fmt.Println(fault.Line)
		fmt.Println(fault)
	}
	// Output:
	// 2
	// diet.lp:2: "1,5" is not a number: write a decimal point, and no commas between digits
}

func ExampleReadStart() {
	p, err := modelfile.Read(context.Background(), strings.NewReader("Minimize x + y + z End"), "model.lp", nil)
	if err != nil {
		log.Fatal(err)
	}
	if p.Start, err = modelfile.ReadStart(strings.NewReader("z 2.5\nx 1\n"), "guess.txt", p); err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Start)
	// Output: [1 0 2.5]
}

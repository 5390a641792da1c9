package modelfile_test

import "testing"

// In these files | stands for a line end. The stem takes eight lines.
const (
	mpsStem  = "NAME t|ROWS| N c| G a|COLUMNS| x c 1 a 2| y a 3|RHS|"
	stemText = "min; 1 x; 0 y; a [0,+Inf] 2 3"
)

var mpsDialects = []dialect{
	{name: "no sides", file: mpsStem + "ENDATA", want: stemText},
	{name: "lower case and tabs", file: "name|rows|\tn\tc|\tg\ta|columns|\tx\tc\t1.\ta\t.2d1|\ty\ta\t+3E0|endata|", want: stemText},
	{name: "records not indented", file: "NAME|ROWS|N c|G a|COLUMNS|x c 1 a 2|y a 3|ENDATA", want: stemText},
	{name: "comments", file: "* top||ROWS| N c $ cost|*G b| G a|COLUMNS| x c 1 a 2 $ z 1| y a 3 $|ENDATA", want: stemText},
	{name: "scattered column", file: "ROWS| N c| G a|COLUMNS| x a 2| y a 3| x c 1|ENDATA", want: stemText},
	{name: "name with dollar", file: "ROWS| G $a|COLUMNS| $x $a 2|ENDATA", want: "min; 0 $x; $a [0,+Inf] 2"},
	{name: "keywords as names", file: "ROWS| G RHS|COLUMNS| ENDATA RHS 2|RHS| RHS RHS 1|ENDATA", want: "min; 0 ENDATA; RHS [1,+Inf] 2"},
	{name: "no rows", file: "ROWS| N c|COLUMNS| x c 1|ENDATA", want: "min; 1 x"},
	{name: "constant", file: mpsStem + " c -10 a 4|ENDATA", want: "min 10; 1 x; 0 y; a [4,+Inf] 2 3"},
	{name: "sense on its line", file: "OBJSENSE Max|ROWS| N c|COLUMNS| x c 1|ENDATA", want: "max; 1 x"},
	{name: "sense below", file: "OBJSENSE|MAXIMIZE|ROWS| N c|COLUMNS| x c 1|ENDATA", want: "max; 1 x"},
	{name: "sense in a comment", file: "*SENSE:Maximize|" + mpsStem + "ENDATA", want: stemText, warning: "f:1: the comment *SENSE:Maximize has no effect"},
	{name: "objective by name", file: "OBJNAME| d|ROWS| N c| N d|COLUMNS| x c 1 d 2|RHS| r c 5|ENDATA", want: "min; 2 x"},
	{name: "second set", file: mpsStem + " one a 4| two a 5|ENDATA", want: "min; 1 x; 0 y; a [4,+Inf] 2 3", warning: `f:10: the set "two" is ignored`},
	{name: "ranges", file: "ROWS| G g| L l| E p| E n|COLUMNS|RHS| g 1 l 1| p 1 n 1|RANGES| g -2 l 2| p 2 n -2|ENDATA", want: "min; g [1,3]; l [-1,1]; p [1,3]; n [-1,1]"},
	{name: "range in decimal", file: mpsStem + " a -0.7|RANGES| a 1.6|ENDATA", want: "min; 1 x; 0 y; a [-0.7,0.9] 2 3"},
	{name: "infinite side", file: mpsStem + " a -1e30|BOUNDS| UP b x 1e20| LO b y -Inf|ENDATA", want: "min; 1 x; 0 y [-Inf,+Inf]; a [-Inf,+Inf] 2 3"},
	{name: "bounds in order", file: mpsStem + "BOUNDS| UP x 4| MI x| FX y 2| PL y 0|ENDATA", want: "min; 1 x [-Inf,4]; 0 y [2,+Inf]; a [0,+Inf] 2 3"},
	{name: "negative upper", file: mpsStem + "BOUNDS| UP b x -1| LO b y 0| UP b y -1|ENDATA", want: "min; 1 x [-Inf,-1]; 0 y [0,-1]; a [0,+Inf] 2 3", warning: `f:10: column "x" has a negative upper bound`},
	{name: "column only in bounds", file: mpsStem + "BOUNDS| FR b z|ENDATA", want: "min; 1 x; 0 y; 0 z [-Inf,+Inf]; a [0,+Inf] 2 3 0", warning: `f:10: column "z" is not in COLUMNS`},
	{name: "triangle", file: mpsStem + "QUADOBJ| x x 4| y x 1|ENDATA", want: stemText + "; Q 4 1 1 0"},
	{name: "section of the objective", file: mpsStem + "QSECTION c| x y 1|ENDATA", want: stemText + "; Q 0 1 1 0"},
	{name: "square", file: mpsStem + "QMATRIX| x y 1| y x 1|ENDATA", want: stemText + "; Q 0 1 1 0"},
	{name: "quadratic row", file: mpsStem + "QCMATRIX a| x x 4| x y 1| y x 1|ENDATA", want: stemText + "; a has 4 x*x; a has 2 x*y"},
	{name: "quadratic row and objective", file: mpsStem + "QCMATRIX a| y y 4|QUADOBJ| x y 1|ENDATA", want: stemText + "; Q 0 1 1 0; a has 4 y*y"},
	{name: "quadratic unused row", file: "ROWS| N c| N d|COLUMNS| x c 1|QCMATRIX d| x x 1|ENDATA", want: "min; 1 x"},
	{name: "Q after ENDATA", file: mpsStem + "ENDATA|NAME t|QUADOBJ| x y 1|ENDATA", want: stemText + "; Q 0 1 1 0"},
	{name: "text after ENDATA", file: mpsStem + "ENDATA|* fine|ROWS", want: stemText, warning: "f:11: the text after ENDATA"},
	{name: "relaxed", relax: true, file: "ROWS| N c|COLUMNS| m 'MARKER' 'INTORG'| x c 1| y c 1| m 'MARKER' 'INTEND'| z c 1| w c 1|BOUNDS| LI b y 2| BV b z|ENDATA",
		want: "min; 1 x [0,1]; 1 y [2,+Inf]; 1 z [0,1]; 1 w", warning: `f: the integer column "x" has no bounds`},
	{name: "fixed", want: "min; 1 BAY 1 [0,3]; NEED A [7,+Inf] 2", file: "NAME          TWO BAYS|ROWS| N  ALL COST| G  NEED A|COLUMNS|" +
		"    BAY 1     ALL COST             1   $ cheap|              NEED A               2                                    00000070|" +
		"RHS|              NEED A               7|BOUNDS| UP BND 1     BAY 1                3|ENDATA"},

	{name: "fault in fixed", file: "ROWS| G  NEED A|COLUMNS|    X         NEED B               1|ENDATA", want: `f:4: row "NEED B" is not declared`},
	{name: "number wider than its field", file: "ROWS| G  NEED A|COLUMNS|    X         NEED A    1234567890123|ENDATA", want: `f:4: "3" lies outside the fields`},
	{name: "QCMATRIX without a row", file: mpsStem + "QCMATRIX| x x 1|ENDATA", want: "f:9: QCMATRIX must be followed by the name of its row"},
	{name: "QCMATRIX on no row", file: mpsStem + "QCMATRIX b|ENDATA", want: `f:9: row "b" is not declared`},
	{name: "QCMATRIX on the objective", file: mpsStem + "QCMATRIX c|ENDATA", want: `f:9: QCMATRIX on the objective "c"`},
	{name: "QCMATRIX as a triangle", file: mpsStem + "QCMATRIX a| x y 1|ENDATA", want: `f:10: the quadratic entry for "x" and "y" in row "a" has no equal`},
	{name: "QCMATRIX not symmetric", file: mpsStem + "QCMATRIX a| x y 1| y x 2|ENDATA", want: `f:10: the quadratic entry for "x" and "y" in row "a" has no equal`},
	{name: "QCMATRIX entry twice", file: mpsStem + "QCMATRIX a| x x 1|QCMATRIX a| x x 1|ENDATA", want: `f:12: the quadratic entry for "x" and "x" in row "a" is given twice`},
	{name: "QSECTION on a row", file: mpsStem + "QSECTION a| x x 1|ENDATA", want: `f:9: QSECTION on row "a", which is not the objective: quadratic constraints go in QCMATRIX`},
	{name: "empty", file: " |", want: "f:1: the file is empty"},
	{name: "no model", file: "<html>|", want: `f:1: unknown section "<html>"`},
	{name: "cut short", file: mpsStem, want: "f:8: the file ends without ENDATA"},
	{name: "unknown row", file: mpsStem + " r b 1|ENDATA", want: `f:9: row "b" is not declared`},
	{name: "comma", file: mpsStem + " r a 1,5|ENDATA", want: `f:9: "1,5" is not a number: write a decimal point`},
	{name: "NaN", file: mpsStem + "BOUNDS| UP b x nan|ENDATA", want: `f:10: "nan" is not a number`},
	{name: "infinite cost", file: "ROWS| N c|COLUMNS| x c 1e30|ENDATA", want: `f:4: the coefficient "1e30" is infinite`},
	{name: "infinite equality", file: mpsStem + " r a inf|ENDATA", want: `f:9: the G row "a" cannot have`},
	{name: "bound without value", file: mpsStem + "BOUNDS| UP b x|ENDATA", want: `f:10: the UP bound of column "x" has no value`},
	{name: "row twice", file: "ROWS| G a| L a|ENDATA", want: `f:3: row "a" is declared twice`},
	{name: "entry twice", file: "ROWS| G a|COLUMNS| x a 1 a 1|ENDATA", want: `f:4: the entry in row "a" of column "x" is given twice`},
	{name: "entry twice apart", file: "ROWS| G a|COLUMNS| x a 1| y a 1| x a 1|ENDATA", want: `f:6: the entry in row "a" of column "x" is given twice`},
	{name: "side twice", file: mpsStem + " a 1| a 2|ENDATA", want: `f:10: the right-hand side of row "a" is given twice`},
	{name: "both halves in QUADOBJ", file: mpsStem + "QUADOBJ| x y 1| y x 1|ENDATA", want: `f:11: the quadratic entry for "y" and "x" is given twice; QUADOBJ and QSECTION list one triangle, and QMATRIX`},
	{name: "one half in QMATRIX", file: mpsStem + "QMATRIX| x y 1|ENDATA", want: `f:10: the quadratic entry for "x" and "y" has no equal`},
	{name: "missing objective", file: "OBJNAME d|" + mpsStem + "ENDATA", want: `f:6: OBJNAME names "d"`},
	{name: "markers", file: "ROWS| N c|COLUMNS| m 'MARKER' 'INTORG'| x c 1|ENDATA", want: "min; 1 x int [0,1]", warning: `f: the integer column "x" has no bounds`},
	{name: "markers with bounds", file: "ROWS| N c|COLUMNS| m 'MARKER' 'INTORG'| x c 1| y c 1| m 'MARKER' 'INTEND'| z c 1|BOUNDS| PL b x| LO b y 2|ENDATA",
		want: "min; 1 x int; 1 y int [2,+Inf]; 1 z"},
	{name: "integer bounds", file: "ROWS| N c|COLUMNS| x c 1| y c 1| z c 1| w c 1|BOUNDS| BV b x| LI b y -2| ui b z 9| UP b w 9|ENDATA",
		want: "min; 1 x int [0,1]; 1 y int [-2,+Inf]; 1 z int [0,9]; 1 w [0,9]"},
	{name: "integer bound of another set", file: "ROWS| N c|COLUMNS| x c 1|BOUNDS| UP b x 4| BV other x|ENDATA", want: "min; 1 x [0,4]", warning: `f:7: the set "other"`},
	{name: "semi-continuous", relax: true, file: mpsStem + "BOUNDS| SC b x 1|ENDATA", want: `f:10: bound type SC on column "x": semi-continuous`},
	{name: "SOS", relax: true, file: mpsStem + "SOS|ENDATA", want: "f:9: section SOS: special ordered sets"},
	{name: "quadratic row", file: mpsStem + "QSECTION a|ENDATA", want: `f:9: QSECTION on row "a", which is not the objective: quadratic`},
	{name: "cone", file: mpsStem + "CSECTION k 0 QUAD|ENDATA", want: "f:9: section CSECTION: cones"},
	{name: "unknown section", file: mpsStem + "BRANCH|ENDATA", want: `f:9: unknown section "BRANCH"`},
}

func TestMPSDialects(t *testing.T) { checkDialects(t, mpsDialects) }

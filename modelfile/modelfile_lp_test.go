package modelfile_test

import "testing"

// In these files | stands for a line end. The stem takes four lines.
const lpStem = "min| x|st| a: 2 x + 3 y >= 0|"

var lpDialects = []dialect{
	{name: "plain", file: lpStem + "end", want: stemText},
	{name: "one line", file: "MINIMUM x SUCH THAT a: 2x+3y=>0 END", want: stemText},
	{name: "breaks and comments", file: `\* top *\|Minimize|cost:|+1|x \ one|Subject To:|a:|2|x|+|3 * y|>|0|Generals|Binary|Semi-Continuous|End|`, want: stemText},
	{name: "repeats and constants", file: "max| 2 x + 4 - x - 1.5|st| x + 2 + x <= 5|end", want: "max 2.5; 1 x; r1 [-Inf,3] 2"},
	{name: "no objective", file: "min|st| r2: x = 1| x = 2|end", want: "min; 0 x; r2 [1,1] 1; r2_2 [2,2] 1"},
	{name: "names like numbers", file: "min 2 e1 + 2e1 inf_x + 3end_stock + x[1, 2] + f(a,b)|end", want: "min; 2 e1; 20 inf_x; 3 end_stock; 1 x[1, 2]; 1 f(a,b)"},
	{name: "keywords as names", file: "min| 2 bin + end|st| bin + end >= 1| max: end <= 4|bounds| end free| bin <= 2|end", want: "min; 2 bin [0,2]; 1 end [-Inf,+Inf]; r1 [1,+Inf] 1 1; max [-Inf,4] 0 1"},
	{name: "two-sided rows", file: "min|st| -3 <= x + 1 <= 2| b: 5 >= x >= -inf| 4 <= 2 x| 0 >= -3| x = 1|end", want: "min; 0 x; r1 [-4,1] 1; b [-Inf,5] 1; r3 [4,+Inf] 2; r4 [-Inf,3] 0; r5 [1,1] 1"},
	{name: "quadratic", file: "min| x - [ 2 x^2 - 3 x * y + y ^ 2 + y*x ]|/ 2 + 1|end", want: "min 1; 1 x; 0 y; Q -2 1 1 -1"},
	{name: "bounds", file: "min a + b + c + d + e|bounds| -1 <= a <= 1e30| 2 >= b| c = 3| d Free| -Infinity <= e| e <= -1|end", want: "min; 1 a [-1,+Inf]; 1 b [0,2]; 1 c [3,3]; 1 d [-Inf,+Inf]; 1 e [-Inf,-1]"},
	{name: "negative upper", file: "min x|bounds| x <= -1|end", want: "min; 1 x [0,-1]", warning: `f:3: the variable "x" has a negative upper bound`},
	{name: "variable only in bounds", file: "min x|bounds| X <= 1|end", want: "min; 1 x; 0 X [0,1]", warning: `f:3: the variable "X" is in no row`},
	{name: "relaxed", relax: true, file: lpStem + "binaries| x|general| y|end", want: "min; 1 x [0,1]; 0 y; a [0,+Inf] 2 3"},
	{name: "range variable with a cost", file: "min x + ~range_1|st| x - ~range_1 = 0|end", want: "min; 1 x; 1 ~range_1; r1 [0,0] 1 -1"},

	{name: "cut short", file: lpStem, want: "f:4: the file ends without End"},
	{name: "comma in a coefficient", file: "min| 1,5 x|end", want: `f:2: "1,5" is not a number`},
	{name: "comma in a side", file: lpStem + " x <= 1,5| b: y <= 2|end", want: `f:5: "1,5" is not a number`},
	{name: "digits in groups", file: lpStem + " x <= 1 000| y <= 2|end", want: `f:5: unexpected "000" after the right-hand side`},
	{name: "variable on the right", file: lpStem + " x <= 2 y| - x + y <= 2|end", want: `f:5: unexpected "y" after the right-hand side`},
	{name: "missing operator", file: "min| x y|end", want: `f:2: expected +, - or a section`},
	{name: "NaN", file: "min| x + NaN|end", want: `f:2: "NaN" is not a number`},
	{name: "infinite cost", file: "min| 1e30 x|end", want: `f:2: the coefficient "1e30" is infinite`},
	{name: "typographic minus", file: "min| −x|end", want: `f:2: "\u2212x" holds a typographic`},
	{name: "no-break space", file: "min| 2\u00a0x|end", want: `f:2: "\u00a0x" holds a typographic`},
	{name: "opposed comparisons", file: lpStem + " 1 <= x >= 0|end", want: "f:5: two comparisons"},
	{name: "group not halved", file: "min| [ x^2 ]|end", want: "f:2: a quadratic group must end in ] / 2"},
	{name: "square outside a group", file: "min| x^2|end", want: "f:2: a quadratic term belongs"},
	{name: "quadratic row", file: lpStem + " [ x^2 ] <= 1|end", want: "f:5: quadratic constraints"},
	{name: "integer", file: lpStem + "general| y|end", want: `f:6: "y" is an integer variable`},
	{name: "SOS", relax: true, file: lpStem + "SOS| s1: S1:: x:1 y:2|end", want: "f:6: special ordered sets (SOS)"},
	{name: "semi-continuous", relax: true, file: lpStem + "semi-continuous| x|end", want: "f:6: semi-continuous"},
	{name: "indicator", file: lpStem + " b: y = 1 -> x <= 2|end", want: "f:5: indicator constraints"},
	{name: "lazy", file: lpStem + "Lazy Constraints| x <= 2|end", want: `f:6: the section "Lazy Constraints"`},
	{name: "unknown section", file: lpStem + "Cones| k: x|end", want: `f:5: unknown section "Cones"`},
	{name: "second objective", file: lpStem + "max| y|end", want: `f:5: "max" opens a second objective`},
	{name: "lp_solve", file: "max: 3x + 2y;|c1: x + y <= 4;", want: `f:1: "max" with a colon is the LP format of lp_solve`},
}

func TestLPDialects(t *testing.T) { checkDialects(t, lpDialects) }

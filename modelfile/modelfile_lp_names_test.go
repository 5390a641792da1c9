package modelfile_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

var reservedWords = strings.Fields(`min minimize minimum max maximise st s.t. st. subject to such that bound bounds
	gen general generals int integer integers bin binary binaries semi semis continuous sos pwl lazy user cuts
	constraints end free inf infinity nan Gen Bin Bounds St End END SOS Minimize Free Inf`)

// toolLayouts has files in the layout of each tool, with @ for a name and | for a line end.
var toolLayouts = map[string][]string{
	"PuLP": {
		`\* m *\|Minimize|OBJ: @|Subject To|@: @ >= 5|c: - @ + x <= 1|Bounds| @ <= 9|End|`,
		"Maximize|@: @ + 0.5 x|Subject To|c:| @| + x <= 4|Bounds| @ free|Generals|@|Binaries|x|End|",
		"Minimize|OBJ:| @ - x|Subject To|c: x + 2 @ = 4|Bounds| -inf <= @ <= 3| 0 <= x|Generals|x|Binaries|@|y|End|",
		"Minimize|OBJ: x|Subject To|c: @ <= 4|Bounds| 1 <= @| x = 1|Binaries|x|@|End|",
	},
	"Pyomo": {
		"min |@:|+1 @|+ [|+2 @ ^ 2|+1 @ * x|] / 2||s.t.||c_l_@_:|+1 @|>= 1||bounds|   -inf <= @ <= +inf|general|  x|binary|  @|  y|end|",
		"max |o:|+1 x||s.t.||c_u_c_:|+1 @|+1 x|<= 1||bounds|   0 <= @ <= 4|general|  @|binary|  x|end|",
	},
	"JuMP": {
		"minimize|obj: 2 + 1 @|subject to|@: 0 <= 1 @ <= 3|1 @ >= 1|Bounds|@ >= 0|x free|General|@|Binary|x|End|",
		"maximize|obj: |subject to|c: 1 x <= 1|Bounds|x = 1|@ free|Binary|@|End|",
	},
	"CPLEX": {
		"Minimize| obj1: @ + [ @ ^2 ]|       / 2|Subject To| @: @ - x  = 1|Bounds|      @ Free|Binaries| @  y|Generals| x|End|",
		"Minimize| obj1: @|Subject To| c: x + @ >= 1|Bounds|      @ >= 1|Generals| x  @|End|",
	},
	"Gurobi": {
		"Minimize|  @|Subject To| R0: @ + x|   >= 1|Bounds| @ = 1|Binaries| x @ y|End|",
		"Maximize|  @ - x + 3|Subject To| @: @ <= 1|Bounds| -infinity <= @ <= 2|Generals| @ x|End|",
	},
	"GLPK": {"Minimize| @: + @||Subject To| @: + @ - x >= 1||Bounds| @ free| 0 <= x <= 1||Generals| @| x||End|"},
	"HiGHS": {
		"min| obj: +1 @ |st| @: +1 @ -1 x >= +1|bounds| @ <= 4|bin| x|gen|semi|end|",
		"max| obj: |st| c: +1 @ +1 x >= +1|bounds| @ free|bin|gen| @|semi|end|",
	},
}

func TestReservedWordsAsNames(t *testing.T) {
	for tool, layouts := range toolLayouts {
		for k, layout := range layouts {
			read := func(name string) (*rgsolve.Problem, string, error) {
				return readString(t, strings.NewReplacer("@", name, "|", "\n").Replace(layout), true)
			}
			want, wantWarnings, err := read("plain")
			if err != nil {
				t.Fatalf("%s %d: %v", tool, k, err)
			}
			for _, word := range reservedWords {
				got, warnings, err := read(word)
				switch {
				case err != nil:
					t.Errorf("%s %d with %s: %v", tool, k, word, err)
				case describe(got)+warnings != strings.ReplaceAll(describe(want)+wantWarnings, "plain", word):
					t.Errorf("%s %d with %s: got %s\n%s", tool, k, word, describe(got), warnings)
				}
			}
		}
	}
}

func TestWrittenNamesSuitHiGHS(t *testing.T) {
	p := &rgsolve.Problem{ColumnNames: []string{"inflow", "Nano", "x[1, 2]", "a/b", ";c", "x[1]", "x(1)", "rainfall"}}
	var file strings.Builder
	if err := modelfile.WriteLP(&file, p); err != nil {
		t.Fatal(err)
	}
	want := []string{"_inflow", "_Nano", "x(1,_2)", "a_b", "_;c", "x(1)_2", "x(1)", "rainfall"}
	if got := mustRead(t, file.String()).ColumnNames; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

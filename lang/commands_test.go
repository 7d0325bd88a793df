package lang_test

import (
	"fmt"
	"testing"

	"gdpl/lang"
)

func TestFreeCommandsLeaveNamesAlone(t *testing.T) {
	for text, want := range map[string]string{
		"drop c[i] for i in I": "*ast.Drop", "restore c": "*ast.Drop", "solution 2": "*ast.Solution", "solution (k + 1)": "*ast.Solution",
		"while x < 4 { }": "*ast.While", "while not done\n{ }": "*ast.While", "while -x < while { }": "*ast.While", "while [1] == a { }": "*ast.While",
		"drop": "*ast.ExprStmt", "drop[1] <= 2": "*ast.ExprStmt", "solution - 1 >= 0": "*ast.ExprStmt", "while not in {1}": "*ast.ExprStmt",
		"restore or drop": "*ast.ExprStmt", "while.on": "*ast.ExprStmt", "while[i] for i in {1, 2}": "*ast.ExprStmt",
		"var solution binary": "*ast.VarDecl", "write solution to f": "*ast.Write",
	} {
		file, err := lang.Parse("m.gdpl", []byte(text))
		if err != nil || len(file.Stmts) != 1 || fmt.Sprintf("%T", file.Stmts[0]) != want {
			t.Errorf("%q gives %#v and %v, not one %s", text, file.Stmts, err, want)
		}
	}
}

func TestFreeCommandsAreFormatted(t *testing.T) {
	got, err := lang.Format("m.gdpl", []byte("minimize a,b\nwhile(x<4){\nsolution(k)\ndrop  c[ 1 ]\n}\nprint drop [1]\n"))
	if want := "minimize a, b\nwhile (x < 4) {\n  solution (k)\n  drop c[1]\n}\nprint drop[1]\n"; err != nil || string(got) != want {
		t.Errorf("got\n%s%v", got, err)
	}
}

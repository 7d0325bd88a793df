package resolve_test

import (
	"testing"

	"gdpl/compile"
	"gdpl/internal/resolve"
	"gdpl/internal/token"
)

// The resolver lets through the functions of the vocabulary, so the evaluator must have each of them.
func TestTheEvaluatorHasEveryFunctionOfTheVocabulary(t *testing.T) {
	truths := map[string]string{
		"sum": "(1, 2) == 3", "prod": "(2, 3) == 6", "min": "(1, 2) == 1", "max": "(1, 2) == 2", "abs": "(-1) == 1",
		"len": "(2..4) == 3", "floor": "(1.5) == 1", "ceil": "(1.5) == 2", "round": "(1.6) == 2", "sqrt": "(4) == 2",
		"exp": "(0) == 1", "log": "(1) == 0", "first": "(2..4) == 2", "last": "(2..4) == 4", "next": "(2, 2..4) == 3",
		"prev": "(4, 2..4) == 3", "ord": "(3, 2..4) == 2", "sorted": "([2, 1]) == [1, 2]", "text": `("a", 1) == "a1"`,
		"argmin": "(-i for i in 2..4) == 4", "argmax": "(-i for i in 2..4) == 2", "any": "(false, true)", "all": "(true, true)",
		"sin": "(pi) == 0", "cos": "(pi) == -1", "tan": "(pi / 4) == 1", "atan2": "(1, 0) == pi / 2", "lb": "(2) == 2", "ub": "(2) == 2",
		"split": `("a, 1") == {"a", 1}`, "to_minutes": `("1:30") == 90`, "minutes_between": `("8:00", "9:00") == 60`, "add_minutes": `("8:00", 5) == "08:05"`,
		"integral": "(2)", "warn": `("a")`, "exactly": "(1, true, false)", "atmost": "(1, true, false)", "atleast": "(1, true, false)",
	}
	for _, name := range token.Texts(token.Function) {
		stmts := statements(t, "assert: "+name+truths[name])
		if _, errs := resolve.Statements(stmts, resolve.Options{}); errs != nil {
			t.Error(errs)
		} else if err := compile.NewProgram(compile.ProgramOptions{}).Declare(t.Context(), stmts[0], nil); err != nil {
			t.Error(err)
		}
	}
}

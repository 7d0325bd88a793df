package data_test

import (
	"strings"
	"testing"
)

func TestJSONSetsAndParams(t *testing.T) {
	const model = "set jobs\nset arcs\nset after[jobs]\nparam rate\nparam p[jobs]\nparam d[jobs, jobs]\nparam c[arcs]"
	check(t, model, "d.json", []example{
		{name: "labels", text: `{"jobs": [1, "2", "03", 4.0, "\u00e9", 12345678901234567891]}`, want: "jobs: 1; 2; '03'; 4; 'é'; '12345678901234567891'"},
		{name: "tuples", text: `{"arcs": [[1, "a"], [2, "b"]]}`, want: "arcs: 1 'a'; 2 'b'"},
		{name: "family", text: `{"after": {"1": [], "2": [1, 3]}}`, want: "after: 2 > 1; 2 > 3; 1 > _"},
		{name: "listed family", text: `{"after": [[2], [], [1]]}`, want: "after listed: 1 > 2; 3 > 1; 2 > _"},
		{name: "scalar", text: "// plan\n{\"rate\": 2.5e-1, /* spare */ }", want: "rate: 0.25"},
		{name: "keyed", text: `{"p": {"7": 1, "a,b": null, "c": "inf", "d": -Infinity}}`, want: "p: 7 > 1; 'a,b' > _; 'c' > inf; 'd' > -inf"},
		{name: "nested", text: `{"d": {"1": {"a": 2, "b": 3}}}`, want: "d: 1 'a' > 2; 1 'b' > 3"},
		{name: "joined keys", text: `{"d": {"1,a": 2}, "c": {"(1, 'b')": 3}}`, want: "d: 1 'a' > 2\nc: 1 'b' > 3"},
		{name: "listed", text: `{"d": [[5, 6], [7]]}`, want: "d listed: 1 1 > 5; 1 2 > 6; 2 1 > 7"},
		{name: "records", text: `{"d": [{"value": 2, "index": [1, "a"]}]}`, want: "d: 1 'a' > 2"},
		{name: "one name", path: "p=d.json", text: `{"a": 1}`, want: "p: 'a' > 1"},
		{name: "unknown name", text: `{"rat": 1}`, warns: "d.json:1:2: warning: the model has no set, param or table named \"rat\""},
		{name: "nearest name", text: `{"rat": 1}`, warns: `did you mean "rate"?`},
		{name: "other case", text: `{"Rate": 1}`, want: "rate: 1", warns: `"Rate" is read as rate`},
		{name: "other case of a letter", text: `{"P": 1}`, warns: `named "P"`},

		{name: "repeated name", text: "{\"rate\": 1,\n\"rate\": 2}", fails: `d.json:2:1: the key "rate" is repeated`},
		{name: "repeated key", text: `{"d": {"1": {"a": 1}, "1": {"b": 2}}}`, fails: `d.json:1:23: the key "1" is repeated`},
		{name: "repeated member", text: `{"jobs": [7, "7"]}`, fails: "d.json:1:14: the member 7 is repeated in jobs"},
		{name: "null", text: `{"rate": null}`, fails: "rate is null"},
		{name: "null label", text: `{"jobs": [null]}`, fails: "cannot be null"},
		{name: "uneven tuples", text: `{"arcs": [[1, 2], 3]}`, fails: "has 1 label, and the first one has 2"},
		{name: "uneven depth", text: `{"d": {"1": {"a": 1}, "2": 3}}`, fails: "an index of 1 label"},
		{name: "no array", text: `{"jobs": 3}`, fails: "needs an array"},
		{name: "no comma", text: "{\"rate\": 1\n \"p\": []}", fails: `d.json:2:2: this is not valid JSON: expected "," or "}"`},
		{name: "cut short", text: `{"jobs": [1,`, fails: "cut short"},
		{name: "two documents", text: `{} {}`, fails: "the end of the file"},
		{name: "leading zero", text: `{"rate": 010}`, fails: "not valid JSON"},
		{name: "deep", text: strings.Repeat("[", 100_000), fails: "nested more than"},
	})
}

func TestJSONTables(t *testing.T) {
	const want = "t: 'a' > 1 2; 7 > 3 _"
	check(t, `table t[key]: unit_cost, w = "Weight (kg)"`, "d.json", []example{
		{name: "records", text: `{"t": [{"key": "a", "Unit cost": 1, "weight (kg)": 2, "x": {}}, {"unit_cost": 3, "KEY": "7"}]}`, want: want},
		{name: "bare records", text: `[{"key": "a", "unit_cost": 1, "w": 2}, {"key": 7, "unit_cost": 3, "w": null}]`, want: want},
		{name: "rows", text: `{"t": [["a", 1, 2], [7, 3, null]]}`, want: want},
		{name: "columns", text: `{"t": {"key": ["a", 7], "unit_cost": [1, 3], "w": [2, null]}}`, want: want},
		{name: "pandas columns", text: `{"t": {"key": {"0": "a", "1": 7}, "unit_cost": {"0": 1, "1": 3}, "w": {"0": 2, "1": null}}}`, want: want},
		{name: "pandas split", text: `{"t": {"columns": ["w", "key", "unit_cost"], "index": [0, 1], "data": [[2, "a", 1], [null, 7, 3]]}}`, want: want},
		{name: "by key", text: `{"t": {"a": {"unit_cost": 1, "w": 2}, "7": {"unit_cost": 3}}}`, want: want},
		{name: "pieces", text: `{"t": ["a"], "w": {"a": 2}}`, want: "t: 'a'\nw: 'a' > 2"},
		{name: "no key", text: `{"t": [{"unit_cost": 1, "w": 2}]}`, fails: `needs a column with the heading "key"`},
		{name: "misspelt field", text: `{"t": [{"key": 1, "unit_cots": 1, "w": 2}]}`, fails: `if "unit_cots" is meant`},
		{name: "repeated field", text: `{"t": [{"key": 1, "unit_cost": 1, "w": 2, "w": 3}]}`, fails: `the key "w" is repeated`},
		{name: "repeated key", text: `{"t": [["a", 1, 2], ["a", 1, 2]]}`, fails: `d.json:1:22: the key "a" is repeated in t`},
		{name: "short row", text: `{"t": [["a", 1]]}`, fails: "an array of 3 values"},
	})
}

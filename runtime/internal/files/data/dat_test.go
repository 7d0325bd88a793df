package data_test

import "testing"

const datModel = `
set S; set T; set loose; set arcs; set routes; set near[S]
param n; param p[S]; param q[S]; param m[S, T]; param f[loose]
param c[(i, j) in arcs]; param r[(i, j, k) in routes]
table ops[job, step]: machine, hours`

func TestDatSets(t *testing.T) {
	const arcs = "arcs: 'a' 1; 'a' 2; 'b' 2"
	check(t, datModel, "d.dat", []example{
		{name: "words", text: "data; # note\nset S := a, 'it''s' \"b c\" /* ; */ 007 '7' 1.5 x-1.b; end; junk", want: "S: 'a'; 'it's'; 'b c'; '007'; 7; 1.5; 'x-1.b'"},
		{name: "other signs", text: "set S = a; set T b;", want: "S: 'a'\nT: 'b'"},
		{name: "empty", text: "set S := ;", want: "S:"},
		{name: "tuples", text: "set arcs := (a,1) (a, 2), (b 2);", want: arcs},
		{name: "flat tuples", text: "set arcs := a 1 a 2 b 2;", want: arcs},
		{name: "slices", text: "set arcs := (a,*) 1 2 (*,2) b;", want: arcs},
		{name: "matrix", text: "set arcs : 1 2 := a + + b - + ;", want: arcs, warns: `"d.dat?dialect=pyomo"`},
		{name: "matrix of AMPL", path: "d.dat?dialect=ampl", text: "set arcs : 1 2 := a + + b - + ;", want: arcs},
		{name: "matrix of Pyomo", path: "d.dat?dialect=pyomo", text: "set arcs : a b := 1 + - 2 + + ;", want: arcs},
		{name: "transposed", text: "set arcs (tr) : a b := 1 + - 2 + + ;", want: arcs},
		{name: "sliced matrix", text: "set routes := (*,x,*): 1 2 := a - + (*,y,*) (tr): a := 1 + ;", want: "routes: 'a' 'x' 2; 'a' 'y' 1"},
		{name: "family", text: "set near[a] := ; set near[b] := a c;", want: "near: 'b' > 'a'; 'b' > 'c'; 'a' > _"},
		{name: "unknown", text: "set arc := (1,2); set S := a;", want: "S: 'a'", warns: `did you mean "arcs"?`},

		{name: "repeated", text: "set S := a b\n a;", fails: `d.dat:2:2: the member "a" is repeated in S`},
		{name: "twice", text: "set S := a; set S := b;", fails: "given twice"},
		{name: "uneven", text: "set arcs := a 1 b;", fails: "each has 2 labels"},
		{name: "wide tuple", text: "set arcs := (a,1,2);", fails: "3 labels, but arcs takes 2"},
		{name: "range", text: "set S := 1 .. 5;", fails: "a range is not supported"},
		{name: "tight range", text: "set S := 1..5;", fails: "a range is not supported"},
		{name: "braces", text: "set S := {1, 2};", fails: `unexpected "{"`},
		{name: "no index", text: "set near := a;", fails: "family of sets"},
		{name: "a param", text: "set n := a;", fails: "n is a param in the model"},
		{name: "no semicolon", text: "set S := a b\nset T := c;", fails: `d.dat:1:12: expected ";"`},
		{name: "no last semicolon", text: "set S := a b\n", fails: `does not end in ";"`},
	})
}

func TestDatParams(t *testing.T) {
	const m = "m: 'a' 1 > 4; 'a' 2 > _; 'b' 1 > 6; 'b' 2 > 7"
	check(t, datModel, "d.dat", []example{
		{name: "scalar", text: "param n := -1.5d2;", want: "n: -150"},
		{name: "scalar default", text: "param n default 3;", want: "n: 3"},
		{name: "list", text: "param p default 9 := a 1, b .5 c . d Infinity e word f '.' g True;", want: "p default 9: 'a' > 1; 'b' > 0.5; 'c' > _; 'd' > inf; 'e' > 'word'; 'f' > '.'; 'g' > true"},
		{name: "only a default", text: "param p default 9;", want: "p default 9:"},
		{name: "pairs", text: "param m := a 1 4 a 2 . b 1 6 b 2 7;", want: m},
		{name: "whole indices", text: "param m := [a,1] 4 [a,2] . [b,1] 6 b 2 7;", want: m},
		{name: "slices", text: "param m := [a,*] 1 4 2 . [b,*] 1 6 2 7;", want: m},
		{name: "matrix", text: "param m : 1 2 :=\n a 4 .\n b 6 7;", want: m},
		{name: "other missing mark", text: "defaultsym '--'; param m : 1 2 := a 4 -- b 6 7;", want: m},
		{name: "transposed in parts", text: "param m (tr) : a := 1 4 2 . : b := 1 6 2 7;", want: m},
		{name: "two statements", text: "param m := a 1 4 a 2 .; param m[b,*] := 1 6 2 7;", want: m},
		{name: "sliced matrices", text: "param r := [*,x,*]: 1 := a 4 [*,y,*] (tr) a := 1 5 [z,*,*]: 1 := a 6;", want: "r: 'a' 'x' 1 > 4; 'a' 'y' 1 > 5; 'z' 'a' 1 > 6"},
		{name: "two row labels", text: "param r : 1 2 := a x 4 5;", want: "r: 'a' 'x' 1 > 4; 'a' 'x' 2 > 5"},
		{name: "two lines of columns", text: "param r : x y\n : 1 2 := a 4 5;", want: "r: 'a' 'x' 1 > 4; 'a' 'y' 2 > 5"},
		{name: "tabbed", text: "param default 0 : p q := a 1 . b 3 4;", want: "p default 0: 'a' > 1; 'b' > 3\nq default 0: 'a' > _; 'b' > 4"},
		{name: "tabbed with a set", text: "param : S : p zzz := a 1 2;", want: "S: 'a'\np: 'a' > 1", warns: `"zzz"`},
		{name: "tabbed table", text: "param : ops : machine hours := [j,*] 1 M 2.5;", want: "ops: 'j' 1\nmachine: 'j' 1 > 'M'\nhours: 'j' 1 > 2.5"},
		{name: "width from a later set", text: "param f := 1 2 3 2 1 4; set loose := (1,2) (2,1);", want: "loose: 1 2; 2 1\nf: 1 2 > 3; 2 1 > 4"},
		{name: "width from the lines", text: "param : loose : f :=\n1 2 3\n2 1 4;", want: "loose: 1 2; 2 1\nf: 1 2 > 3; 2 1 > 4"},

		{name: "repeated", text: "param p := a 1\n a 2;", fails: `d.dat:2:2: the key "a" is repeated in p`},
		{name: "scalar twice", text: "param n := 1; param n := 2;", fails: "n is given a value twice"},
		{name: "two values", text: "param n := 1 2;", fails: "takes one value"},
		{name: "no value", text: "param n := ;", fails: "given no value"},
		{name: "short row", text: "param m : 1 2 :=\n a 4\n b 6 7;", fails: "d.dat:2:2: the entries of m do not come out even"},
		{name: "flat matrix", text: "set S := a; param p : 1 := a 4;", fails: "a matrix gives at least 2 labels"},
		{name: "declaration", text: "param p {S} := 1;", fails: "no expressions or declarations"},
		{name: "open quote", text: "param n := 'a;", fails: "never closed"},
	})
}

func TestDatRefusesOtherStatementsByName(t *testing.T) {
	var examples []example
	for name, text := range map[string]string{
		"include":   "include more.dat;",
		"load":      "load a.tab : S=[s] p;",
		"table":     "table p(S) : S p := a 1;",
		"namespace": "namespace one { set S := a; }",
		"var":       "var x := 1;",
		"let":       "let n := 1;",
	} {
		examples = append(examples, example{name: name, text: text, fails: "the " + name + " statement is not supported"})
	}
	check(t, datModel, "d.dat", examples)
}

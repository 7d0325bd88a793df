package data_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gdpl/runtime/internal/files/data"
)

func TestAListDoesNotSettleAnotherColumn(t *testing.T) {
	check(t, "table t[k]: qty, after", "s.csv", []example{
		{name: "of keys", text: "k,qty,after\n1,\"3,400\",\n2,5,\"1,2\"", want: "t: 1 > 3400 _; 2 > 5 1.2", warns: `"3,400" is read as 3400`},
		{name: "of others", text: "k,qty,after\n1,\"3,400\",\"7,8\"", fails: `"3,400" is ambiguous`},
		{name: "of keys among tabs", text: "k\tqty\tafter\n1\t3,400\t\n2\t5\t1,2", fails: "ambiguous"},
		{name: "of keys among semicolons", text: "k;qty;after\n1;3.400;\n2;5;1,2", want: "t: 1 > 3400 _; 2 > 5 1.2", warns: "is read as 3400"},
		{name: "shown by a longer one", text: "k,qty,after\n1,1.250,\"2,3\"\n2,5,\n3,6,\"1,2,3\"", want: "t: 1 > 1.25 '2,3'; 2 > 5 _; 3 > 6 '1,2,3'"},
		{name: "beside a word", text: "k,qty,after\n1,\"3,400\",none\n2,5,\"1,2\"", want: "t: 1 > 3400 'none'; 2 > 5 1.2", warns: "is read as 3400"},
		{name: "of keys from 0", text: "k,qty,after\n0,\"3,400\",\n1,5,\"0,1\"", want: "t: 0 > 3400 _; 1 > 5 0.1", warns: "is read as 3400"},
		{name: "true decimals among tabs", text: "k\tqty\tafter\n1\t3.400\t0,75", want: "t: 1 > 3400 0.75", warns: "is read as 3400"},
		{name: "true decimals", text: "k,qty,after\n1,\"3,400\",\"0,75\"", want: "t: 1 > 3.4 0.75"},
		{name: "outline numbers", text: "k;qty;after\n1.1;3.400;\n1.10;2;1.1\n1.2;2;1.10", fails: `"3.400" is ambiguous`},
	})
}

func TestOutlineNumbersMatchTheirKeys(t *testing.T) {
	check(t, "table t[k]: v", "s.csv", []example{
		{name: "by their spelling", text: "k,v\n2.1,\n2.10,2.1\n3,2.10", want: "t: '2.1' > _; '2.10' > '2.1'; 3 > '2.10'"},
		{name: "three levels", text: "k,v\n2.1,\n2.1.1,2.1\n3,2.1.1", want: "t: '2.1' > _; '2.1.1' > '2.1'; 3 > '2.1.1'"},
		{name: "hours by chance", text: "k,v\n1,1.5\n1.5,1\n1.10,1.5", want: "t: 1 > 1.5; '1.5' > 1; '1.10' > 1.5"},
		{name: "prices", text: "k,v\na,1.1\nb,1.10", want: "t: 'a' > 1.1; 'b' > 1.1"},
		{name: "in a second key", model: "table t[a, b]", text: "a,b\n2.1,2.2\n2.10,2.1\n2.2,2.1", want: "t: '2.1' '2.2'; '2.10' '2.1'; '2.2' '2.1'"},
		{name: "on another sheet", model: "table t[k]\ntable links[from]", path: "b.xlsx", want: "t: '2.1'; '2.10'\nlinks: '2.1'",
			text: workbook(t, nil, worksheet{"t", [][]any{{"k"}, {"2.1"}, {"2.10"}}}, worksheet{"links", [][]any{{"from"}, {2.1}}})},
	})
}

func TestTotals(t *testing.T) {
	const head, want, warns = "job,hours,note\n", "t: 'a' > 1; 'b' > 4; 'c' > 2; 'd' > 6", "totals"
	check(t, "table t[job]: hours", "s.csv", []example{
		{name: "statistics", text: head + "a,1\nb,4\nc,2\nd,6\nSum:,13\nMean,3.3\nMax,6\nCount,4", want: want, warns: `this row and 3 more hold totals or averages of other rows ("Sum:")`},
		{name: "average alone", text: head + "a,1\nb,4\nc,2\nd,6\nDurchschnitt,3.25", want: want, warns: warns},
		{name: "subtotals", text: head + "a,1\nb,4\nTotal east,5\nc,2\nd,6\nWest subtotal,8\nGrand total,13", want: want, warns: warns},
		{name: "two levels", text: head + "a,1\nx total,1\nb,4\ny total,4\nEast total,5\nc,2\nz total,2\nd,6\nw total,6\nWest total,8\n,13", want: want, warns: "and 6 more"},
		{name: "blank keys", text: head + "a,1\nb,4\n,5\nc,2\nd,6\n,8", want: want, warns: warns},
		{name: "above their rows", text: head + "Total,13\nEast total,5\na,1\nb,4\nWest total,8\nc,2\nd,6", want: want, warns: warns},
		{name: "above and below", text: head + "Total,13\na,1\nb,4\nEast total,5\nc,2\nd,6\nWest total,8", want: want, warns: warns},
		{name: "of durations", text: head + "a,1:30\nb,23:00\nTotal,24:30", want: "t: 'a' > '1:30'; 'b' > '23:00'", warns: warns},
		{name: "in a column not read", model: "table t[job]", text: head + "a,1\nb,4\nTotal,5", want: "t: 'a'; 'b'", warns: warns},
		{name: "in a second key", model: "table t[job, note]: hours", text: head + "a,1,x\na,4,y\na,5,Total", want: "t: 'a' 'x' > 1; 'a' 'y' > 4", warns: warns},
		{name: "a person", text: head + "a,1\nb,4\nMax,4", want: "t: 'a' > 1; 'b' > 4; 'Max' > 4", warns: "may be a statistic"},
		{name: "a person above a total", text: head + "a,1\nb,4\nMax,4\nTotal,9", want: "t: 'a' > 1; 'b' > 4; 'Max' > 4", warns: warns},
		{name: "statistics alone", text: head + "a,1\nb,4\nc,2\nd,6\nMin,1\nMax,6", want: want, warns: warns},
		{name: "all", text: head + "a,1\nb,4\nc,2\nd,6\nAll jobs,13", want: want, warns: warns},
		{name: "all by chance", text: head + "a,1\nAll day,1", want: "t: 'a' > 1; 'All day' > 1"},
		{name: "named in another column", text: head + "a,1\nb,4\nc,2\nd,6\n,3.25,Average", want: want, warns: warns},
		{name: "rounded", text: head + "a,0.3\nb,0.3\nc,0.3\nTotal,1.0", want: "t: 'a' > 0.3; 'b' > 0.3; 'c' > 0.3", warns: warns},
		{name: "rows below", text: head + "a,1\nb,4\nTotal,5\nCapacity,8", want: "t: 'a' > 1; 'b' > 4; 'Capacity' > 8", warns: "stand below the totals"},
		{name: "a forgotten key", text: head + "a,2\n,2", fails: "s.csv:3:1: this row of t has no key"},
		{name: "a key left to the row above", model: "table t[job, note]: hours", text: head + "a,1,x\na,1,y\n,2,z", fails: "has no key"},
		{name: "a film", text: head + "a,1\nTotal Recall,2\nb,3", want: "t: 'a' > 1; 'Total Recall' > 2; 'b' > 3"},
		{name: "a film and a total", text: head + "a,1\nTotal Recall,2\nb,4\nTotal,7", want: "t: 'a' > 1; 'Total Recall' > 2; 'b' > 4", warns: warns},
		{name: "a sum by chance", text: head + "a,1\nb,4\nc,5", want: "t: 'a' > 1; 'b' > 4; 'c' > 5"},
		{name: "an error for a key", text: head + "a,1\n#REF!,4", fails: "s.csv:3:1: the key here is the spreadsheet error #REF!"},
		{name: "an error for a value", text: head + "a,#N/A", want: "t: 'a' > '#N/A'", warns: "s.csv:2:3: warning: this cell holds the spreadsheet error"},
	})
}

func TestHeadingsOnSeveralRows(t *testing.T) {
	const want = "t: 'a' > 1 2"
	check(t, "table t[job]: due, hours", "s.csv", []example{
		{name: "a group", text: "Plan\nJob,Times,\n,Due,Hours\na,1,2", want: want},
		{name: "three rows", text: "Job,Plan,\n,Due,Work\n,,Hours\na,1,2", want: want},
		{name: "joined", model: "table t[job]: plan_end, actual_end", text: "Job,Plan,,Actual,\n,Start,End,Start,End\na,0,1,0,2", want: want},
		{name: "broken in two", model: "table t[job]: due_day, set_up", text: "Job,Due,Set\n,day,up\na,1,2", want: want},
		{name: "repeated key heading", text: "Job,Due,Hours\nJob,day,h\na,1,2", want: want, warns: "units"},
		{name: "a row called Unit", text: "Job,Due,Hours\nUnit,day,h\na,1,2", want: want, warns: "units"},
		{name: "units with a key", text: "Job,Due,Hours\nID,days,h/pc\na,1,2", want: want, warns: "units"},
		{name: "a column of units", text: "Job,Due,Hours\nb,3,h\na,1,2", want: "t: 'b' > 3 'h'; 'a' > 1 2"},
		{name: "still missing", text: "Job,Times,\n,Due,Length\na,1,2", fails: `heading "hours"`},
	})
}

func TestMatrices(t *testing.T) {
	const want = "d: 'a' 'x' > 1; 'b' 'x' > 3; 'a' 'y' > 2; 'b' 'y' > 4"
	check(t, "set R\nset C\nparam d[R, C]", "d=s.csv", []example{
		{name: "a caption", text: "Minutes,x,y\na,1,2\nb,3,4", want: want},
		{name: "the param's name", text: "d,x,y\na,1,2\nb,3,4", want: want},
		{name: "away from A1", text: "Changeovers,2031,,\n,,,\n,from \\ to,x,y\n,a,1,2\n,b,3,4", want: want},
		{name: "an empty corner away from A1", text: ",,To,\n,,x,y\nFrom,a,1,2\n,b,3,4", want: want},
		{name: "with totals", text: ",x,y,Total\na,1,2,3\nb,3,4,7\nTotal,4,6,10", want: want, warns: `the column "Total" holds totals`},
		{name: "with remarks", text: "R,x,y,Notes\na,1,2,slow\nb,3,4,", want: want},
		{name: "labels on the right", text: "a,b,from\n1,2,a\n3,4,b", want: "d: 'a' 'a' > 1; 'b' 'a' > 3; 'a' 'b' > 2; 'b' 'b' > 4"},
		{name: "square in capitals", model: "set R\nparam d[R, R]", text: ",A\na,1", want: "d: 'a' 'a' > 1"},
		{name: "two sets in either case", text: ",A\na,1", want: "d: 'a' 'A' > 1"},
		{name: "one index across", model: "set R\nparam d[R]", text: "Week,1,2,3\nDemand,5,6,7", want: "d: 1 > 5; 2 > 6; 3 > 7"},
		{name: "a set under Name", model: "set d", text: "Name\nx", want: "d: 'x'"},
		{name: "a set with no heading", model: "set d", text: "M1\nM2", want: "d: 'M1'; 'M2'"},
		{name: "a list", text: "from,to,minutes\na,x,1\nb,x,3\na,y,2\nb,y,4", want: want, warns: "in that order"},
		{name: "a list of numbers", text: "from,to,minutes\n1,2,5\n1,3,6", want: "d: 1 2 > 5; 1 3 > 6", warns: "in that order"},
		{name: "an error for a label", text: ",x,#REF!\na,1,2", fails: "s.csv:1:4: the key here is the spreadsheet error"},
		{name: "one index", model: "set R\nparam d[R]", text: "Job,Minutes\na,1", want: "d: 'a' > 1"},
		{name: "one index and no headings", model: "set R\nparam d[R]", text: "a,n/a\nb,1", fails: "needs a heading"},
		{name: "named like the file", model: "table t[k]\nparam d[t, t]", path: "d.csv", text: ",a\na,1", want: "d: 'a' 'a' > 1"},
		{name: "a set of pairs", model: "set d\nparam n = (1, 2) in d", text: "from,to\na,b", want: "d: 'a' 'b'", warns: "headings of d"},
	})
}

func TestSettings(t *testing.T) {
	const want = "shift_hours: 7.5\nstart: '2031-03-03'"
	check(t, "param shift_hours\nparam start\nparam p[1..2]\ntable t[k]: v", "s.csv", []example{
		{name: "under headings", text: "Plan\n\nNo;Name;Unit;Value\n1;Shift hours;h;7,5\n2;Start;;2031-03-03", want: want},
		{name: "bare", text: "Shift hours:,7.5,a note\nstart,2031-03-03", want: want},
		{name: "under other headings", text: "What,How much\nshift_hours,7.5\nstart,2031-03-03", want: want},
		{name: "with units", text: "Shift hours (h),7.5\nStart [date],2031-03-03", want: want},
		{name: "values first", text: "value,name\n7.5,shift_hours\n2031-03-03,start", want: want},
		{name: "above a table", text: "shift_hours,7.5\n\nk,v\na,2", want: "t: 'a' > 2", warns: "stands above a table"},
		{name: "across", text: "shift_hours,start\n7.5,2031-03-03", want: want},
		{name: "with spaces", path: "s.txt", text: "shift_hours = 7.5\nstart = 2031-03-03", want: want},
		{name: "misspelt", text: "name,value\nshift_hour,1\nstart,2", want: "start: 2", warns: `did you mean "shift_hours"?`},
		{name: "one of them", path: "start=s.csv", text: "name,value\nshift_hours,1\nstart,2", want: "start: 2"},
		{name: "empty", text: "name,value\nshift_hours,\nstart,2", want: "start: 2", warns: "shift_hours is given no value"},
		{name: "twice", text: "start,1\nStart,2", fails: "s.csv:2:1: start is given a value twice"},
		{name: "a bare decimal comma", text: "name,value\nshift_hours,7,5", fails: "this row has 3 cells"},
		{name: "ambiguous", text: "name;value\nshift_hours;1.200\nstart;1,2", fails: "ambiguous"},
		{name: "the table comes first", text: "k,v\nstart,2", want: "t: 'start' > 2"},
		{name: "a table with a wrong heading", text: "key,start,v\na,1,2\nb,3,4", fails: `heading "k"`},
	})
}

func TestCellsApartBySpaces(t *testing.T) {
	check(t, "table t[k]: a, b", "s.tab", []example{
		{name: "aligned", text: "  k    a \t b  \n  x    1   2 \n\n \"y z\" .   4", want: "t: 'x' > 1 2; 'y z' > _ 4"},
		{name: "AMPL", text: "ampl.tab 1 2\nk\ta\tb\ny z\t\t2\n", want: "t: 'y z' > _ 2"},
		{name: "a short row", text: "k a b\nx   2\n", fails: "s.tab:2:1: this row has 2 cells, but there are 3 headings"},
		{name: "a long row", text: "k a b\nNew York 1 2\n", fails: "this row has 4 cells"},
		{name: "a matrix", model: "param s[1..2, 1..2]", text: "s  1 2\n1  5 6\n", want: "s: 1 1 > 5; 1 2 > 6"},
		{name: "not in a CSV file", path: "s.csv", text: "k a b\nx 1 2", fails: "needs a column"},
	})
}

func TestWidthOfASetFromItsFile(t *testing.T) {
	check(t, "set s\nparam p[s]", "d.dat", []example{
		{name: "from a param", text: "param p := a b 5 c d 6; set s := a b c d;", want: "s: 'a' 'b'; 'c' 'd'\np: 'a' 'b' > 5; 'c' 'd' > 6"},
		{name: "from repeats", text: "set s :=\n1 2\n1 3;", want: "s: 1 2; 1 3", warns: "each line is read as one member"},
		{name: "lines of single labels", text: "set s :=\n1 2\n3 4; param p := 1 2 3 4 2 1;", want: "s: 1; 2; 3; 4\np: 1 > 2; 3 > 4; 2 > 1"},
		{name: "a mistake", text: "set s :=\na b\na c; param p := a 1 b 2;", fails: "is repeated"},
	})
}

func TestTooManyRowsAreRefusedBeforeTheyAreRead(t *testing.T) {
	path, schema := filepath.Join(t.TempDir(), "t.csv"), schemaOf(t, "table t[k]")
	if err := os.WriteFile(path, append([]byte("\"k\n"), bytes.Repeat([]byte("1\r\n"), 10_001_000)...), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, _, err := data.Read(path, schema, ""); err == nil || !strings.Contains(err.Error(), "more than 10000000 rows") {
		t.Errorf("got %v", err)
	}
	if _, _, err := data.Read(path+"?limits=2", schema, ""); err == nil || !strings.Contains(err.Error(), "never closed") {
		t.Errorf("with a higher limit, got %v", err)
	}
}

package data_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"gdpl/runtime/internal/files/data"
)

const (
	sitesModel = "table sites[site]: fixed_cost"
	sites      = "sites: 'Köln' > 1234.5; 'Graz' > -3"
)

func encoded(t *testing.T, page, text string) string {
	t.Helper()
	encoding, err := htmlindex.Get(page)
	if err == nil {
		text, err = encoding.NewEncoder().String(text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const clean = "site,fixed_cost\nKöln,1234.5\nGraz,-3\n"
	same := map[string]string{
		"clean":                clean,
		"byte-order mark":      "\ufeff" + clean,
		"UTF-16":               encoded(t, "utf-16le", "\ufeff"+strings.ReplaceAll(clean, ",", "\t")),
		"UTF-16 with no mark":  encoded(t, "utf-16be", clean),
		"old Mac line ends":    strings.ReplaceAll(clean, "\n", "\r"),
		"separate accents":     strings.ReplaceAll(clean, "ö", "o\u0308"),
		"code fence":           "```csv\n" + clean + "```\n",
		"title and blank rows": "Sites, \"spring\" plan;\n;\n SITE ;Fixed Cost\nKöln;1.234,5\n  \nGraz;-3\n;\n",
		"separator line":       "sep=|\nsite|fixed-cost\nKöln|1 234,5|\nGraz|−3",
		"quotes and spaces":    "\"site\", \"fixed_cost\" \n\"Köln\u00a0\" , \"$1,234.50\"\nGraz\x00,(3)\n",
		"other columns":        "note,fixed_cost,,site\n\"two\nlines\",1'234.5,x,Köln\n5\" pipe,3-,,Graz\n",
		"joined files":         "site,fixed_cost\nKöln,1.2345E+03\nsite,fixed_cost\nGraz,-３\n",
	}
	examples := []example{
		{name: "Windows-1252", text: encoded(t, "cp1252", clean), want: sites, warns: `s.csv:2:2: warning: the file is not UTF-8; read as Windows-1252, it says "Köln"`},
		{name: "one stray byte", text: "site,fixed_cost,éé\nK\xf6ln,1234.5\nGraz,-3\n", want: sites, warns: "Köln"},
		{name: "totals", text: clean + "Total,1231.5\n", want: sites, warns: "s.csv:4:1: warning: this row holds the totals"},
		{name: "footnote", text: clean + "\nSource: spring survey\n", want: sites, warns: "s.csv:5:1: warning: this is taken for a note"},
		{name: "no footnote", text: clean + "\nNew York\nRome,1", want: sites + "; 'New York' > _; 'Rome' > 1"},
		{name: "no totals", text: clean + "Total,7\n", want: sites + "; 'Total' > 7", warns: "is read as data"},
		{name: "units", text: strings.Replace(clean, "\n", "\n,EUR\n", 1), want: sites, warns: "units"},
		{name: "no rows", text: "site,fixed_cost\n", want: "sites:", warns: "no rows"},
		{name: "blank cells", text: "site,fixed_cost\na,\nb\n", want: "sites: 'a' > _; 'b' > _"},
	}
	for name, text := range same {
		examples = append(examples, example{name: name, text: text, want: sites})
	}
	check(t, sitesModel, "s.csv", examples)
}

func TestCodePages(t *testing.T) {
	cyrillic := encoded(t, "cp1251", "site,fixed_cost\nМосква,1\n")
	check(t, sitesModel, "s.csv", []example{
		{name: "not Latin", text: cyrillic, fails: `"s.csv?encoding=windows-1251" reads "Москва"`},
		{name: "named", path: "s.csv?encoding=windows-1251", text: cyrillic, want: "sites: 'Москва' > 1"},
		{name: "shown by the model", model: "table t[都市]: 費用", text: encoded(t, "shift_jis", "都市,費用\n東京,1\n"), want: "t: '東京' > 1"},
	})
}

func TestNumbers(t *testing.T) {
	check(t, "table t[k]: a, b", "s.csv", []example{
		{name: "three decimals", text: "k,a,b\n1,1.234,0.125", want: "t: 1 > 1.234 0.125"},
		{name: "thousands by the column", text: "k;a;b\n1;1.234;0\n2;2,5;0", want: "t: 1 > 1234 0; 2 > 2.5 0"},
		{name: "thousands by the table", text: "k;a;b\n1;1.234;2,5", want: "t: 1 > 1234 2.5"},
		{name: "decimals by the table", text: "k;a;b\n1;1.234;2.5", want: "t: 1 > 1.234 2.5"},
		{name: "a point among semicolons", text: "k;a;b\n1;1.234;2", fails: `s.csv:2:3: "1.234" is ambiguous`},
		{name: "settled as a point", path: "s.csv?decimal=point", text: "k;a;b\n1;1.234;2", want: "t: 1 > 1.234 2"},
		{name: "settled as a comma", path: "s.csv?decimal=comma", text: "k\ta\tb\n1\t1,234\t2", want: "t: 1 > 1.234 2"},
		{name: "a comma among tabs", text: "k\ta\tb\n1\t1,234\t2", fails: `"s.csv?decimal=comma" for 1.234`},
		{name: "a comma among commas", text: "k,a,b\n1,\"1,234\",2", want: "t: 1 > 1234 2", warns: `"1,234" is read as 1234`},
		{name: "a comma among semicolons", text: "k;a;b\n1;1,234;2", want: "t: 1 > 1.234 2", warns: `"1,234" is read as 1.234`},
		{name: "a list in another column", text: "k,a,b\n1,1.234,\"1,2\"", fails: "ambiguous"},
		{name: "both marks", text: "k;a;b\n1;1,5\n2;2.5\n3;1,500", fails: "s.csv:4:3"},
		{name: "both marks in doubt", text: "k,a,b\n1,1.234\n2,\"1,234\"", want: "t: 1 > 1.234 _; 2 > 1234 _", warns: "s.csv:3:3"},
		{name: "lakhs and percent", text: "k,a,b\n1,\"12,34,567\",7%", want: "t: 1 > 1234567 0.07"},
		{name: "words", text: "k,a,b\nINF,-Inf,TRUE\ntrue,NaN,n/a", want: "t: 'INF' > -inf true; 'true' > 'NaN' 'n/a'"},
		{name: "no numbers", text: "k,a,b\n1,007,1_0\n2,1.2.3,0x10\n3,1 2,12 kg", want: "t: 1 > '007' '1_0'; 2 > '1.2.3' '0x10'; 3 > '1 2' '12 kg'"},
		{name: "codes", text: "k,a,b\n1,2A3,2E3\n2,2E3,1\n3,2B1,2", want: "t: 1 > '2A3' 2000; 2 > '2E3' 1; 3 > '2B1' 2"},
		{name: "long codes", text: "k,a,b\n1,12345678901234567891,1e20", want: "t: 1 > '12345678901234567891' 1e+20"},
		{name: "keys stay apart", model: "table t[k]", text: "k\n1\n01\n1.0\n1e0", want: "t: 1; '01'; '1.0'; '1e0'"},
		{name: "section numbers", model: "table t[k]", text: "k\n1.1\n1.10", want: "t: '1.1'; '1.10'"},
		{name: "measures as keys", model: "table t[k]", text: "k;\n0,5\n1\n1,25", want: "t: 0.5; 1; 1.25"},
		{name: "one column", model: "table t[k]", text: "k\nSmith, J\n\nLee", want: "t: 'Smith, J'; 'Lee'"},
	})
}

func TestCSVRefusals(t *testing.T) {
	check(t, sitesModel, "s.csv", []example{
		{name: "repeated key", text: "site,fixed_cost\n7,1\nb,2\n 7,3", fails: "s.csv:4:2: the key 7 is repeated in sites"},
		{name: "repeated pair", model: "table t[a, b]", text: "a,b\n1,x\n1,y\n1,x", fails: `the key (1, "x") is repeated`},
		{name: "no key", text: "site,fixed_cost\na,1\n,2\nb,3", fails: "s.csv:3:1: this row of sites has no key"},
		{name: "bare decimal comma", text: "site,fixed_cost\na,1,5", fails: "s.csv:2:5: this row has 3 cells"},
		{name: "open quote", text: "site,fixed_cost\n\"a,1\nb,2\n\"c\",3", fails: "s.csv:2:1: this quote is never closed"},
		{name: "unit in a heading", text: "Plan\nSite,Fixed cost (EUR)\na,1", fails: `declare the column as: fixed_cost = "Fixed cost (EUR)"`},
		{name: "that heading declared", model: sitesModel + ` = "Fixed cost (EUR)"`, text: "Site,FIXED COST (EUR)\na,1", want: "sites: 'a' > 1"},
		{name: "heading twice", text: "site,Fixed cost,FIXED_COST\na,1,2", fails: "two columns have the heading"},
		{name: "headings that differ in case", model: "table t[k]: x, X", text: "k,X,x\n1,2,3", want: "t: 1 > 3 2"},
		{name: "one of them missing", model: "table t[k]: x, X", text: "k,x\n1,2", fails: `needs a column with the heading "X"`},
	})
}

func TestPlaceOfACell(t *testing.T) {
	bindings, _, err := data.Parse("s.csv", []byte("Plan\nFixed cost,site\n1,\"a\nb\"\n\nsome,c\n"), schemaOf(t, sitesModel), "")
	if err != nil {
		t.Fatal(err)
	}
	value := bindings[0].ValuePlace(1, 0)
	if value.String() != "s.csv:6:1" || value.Span.Excerpt() != "some" || value.Hint != `in the column "Fixed cost"` {
		t.Errorf("got %v, %q, %q", value, value.Span.Excerpt(), value.Hint)
	}
	if key := bindings[0].KeyPlace(1, 0); key.String() != "s.csv:6:6" {
		t.Errorf("the key is at %v", key)
	}
}

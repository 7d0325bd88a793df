package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// withStoredFiles gives a test a copy of what the first release wrote.
func withStoredFiles(t *testing.T) alone {
	a := newAlone(t)
	if err := os.CopyFS(a.folder, os.DirFS("testdata/format1")); err != nil {
		t.Fatal(err)
	}
	return a
}

func (a alone) read(name string) string {
	a.Helper()
	content, err := os.ReadFile(filepath.Join(a.folder, name))
	if err != nil {
		a.Fatal(err)
	}
	return string(content)
}

// measured are the keys whose values may change from one release to the next.
var measured = []string{"seconds", "milp", "sizes", "proved_by", "reason", "findings", "conflict", "made"}

// keeps checks that a document has every key of an older one, with a value of the same type, or the same value.
func (a alone) keeps(path string, old, now any, exactly bool) {
	switch old := old.(type) {
	case map[string]any:
		members, _ := now.(map[string]any)
		for key, value := range old {
			if _, ok := members[key]; !ok {
				a.Errorf("%s lacks %s", path, key)
				continue
			}
			a.keeps(path+"/"+key, value, members[key], exactly && !slices.Contains(measured, key))
		}
	case []any:
		items, ok := now.([]any)
		if !ok || len(items) < len(old) {
			a.Fatalf("%s was %v, and is %v", path, old, now)
		}
		for i, item := range old {
			a.keeps(path, item, items[i], exactly)
		}
	default:
		if reflect.TypeOf(old) != reflect.TypeOf(now) || exactly && old != now {
			a.Errorf("%s was %v, and is %v", path, old, now)
		}
	}
}

func TestDocumentsKeepTheKeysOfFormat1(t *testing.T) {
	a := withStoredFiles(t)
	for name, printed := range map[string]string{
		"result.json":     a.run(exitOK, "run", "plant.gdpl", "--json"),
		"infeasible.json": a.run(exitInfeasible, "run", "plant.gdpl", "--json", "-D", "need=500"),
		"explain.json":    a.run(exitOK, "explain", "plant.gdpl", "--json", "--reform", "hull", "--plain"),
	} {
		var old, now any
		if json.Unmarshal([]byte(a.read(name)), &old) != nil || json.Unmarshal([]byte(printed), &now) != nil {
			t.Fatalf("%s: this is not JSON: %s", name, printed)
		}
		a.keeps(name, old, now, true)
	}
}

func TestStoredValuesAreReadAsData(t *testing.T) {
	a := withStoredFiles(t)
	const declared = "set lines = {\"Pune\", \"=north\", \"007\"}\nparam made[lines, 1..2]; param crew[lines]; param mode[lines]; param cost\n"
	const shown = `print made["=north", 2], crew["007"], mode["Pune"], cost`
	for data, model := range map[string]string{
		"out.json": declared + shown,
		"out.xlsx": "table made_[lines, days]: made\ntable crews[lines]: crew, mode\ntable scalars[name]: value\n" +
			"data made_ = \"out.xlsx?sheet=made\"\ndata crews = \"out.xlsx?sheet=crew, mode\"\ndata scalars = \"out.xlsx?sheet=cost\"\n" +
			"param cost = value[\"cost\"]\n" + shown,
	} {
		if !strings.Contains(model, "data ") {
			model = "data \"" + data + "\"\n" + model
		}
		a.save("read.gdpl", model)
		if got := a.run(exitOK, "run", "read.gdpl"); got != "32.5 0 on 289\n" {
			t.Errorf("%s gives %q", data, got)
		}
	}
}

func TestStoredValuesAreAStart(t *testing.T) {
	a := withStoredFiles(t)
	for _, file := range []string{"out.csv", "out.xlsx", "out.json", "result.json"} {
		printed := a.run(exitOK, "run", "plant.gdpl", "--start", file, "--time-limit", "0", "--json")
		if !strings.Contains(printed, `"objective":289,`) || !strings.Contains(printed, `{"index":["=north",2],"value":32.5}`) {
			t.Errorf("%s gives %s", file, printed)
		}
	}
}

func TestStoredStudyIsResumed(t *testing.T) {
	a := withStoredFiles(t)
	before := a.read("study/runs.jsonl")
	table := a.run(exitOK, "bench", "plant.gdpl", "small.json", "--reform", "bigm,hull", "--plain", "--threads", "1", "--out", "study")
	if a.read("study/runs.jsonl") != before || !strings.Contains(table, "0.035") || !strings.Contains(table, "10.9%") {
		t.Errorf("the stored runs were not taken as they are:\n%s", table)
	}
}

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	code    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	link    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	symbol  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for page, text := range texts {
		for _, to := range link.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			target := page
			if to[1] != "" {
				target = filepath.Join(filepath.Dir(page), to[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if other, isPage := texts[target]; isPage && to[2] != "" && !hasHeading(other, to[2]) {
				t.Errorf("%s: %s has no heading #%s", page, target, to[2])
			}
		}
	}
}

func hasHeading(page, anchor string) bool {
	for _, title := range heading.FindAllStringSubmatch(page, -1) {
		if strings.ReplaceAll(symbol.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestEveryPageIsListedInTheDocs(t *testing.T) {
	texts := pages(t)
	index := texts["../../docs/README.md"] + strings.ReplaceAll(texts["../../README.md"], "(docs/", "(")
	for page := range texts {
		if name := filepath.Base(page); strings.Contains(page, "/docs/") && name != "README.md" && !strings.Contains(index, "("+name+")") {
			t.Errorf("docs/README.md does not list %s", name)
		}
	}
}

package report_test

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"gdpl/internal/label"
	"gdpl/runtime/internal/files/picture"
	"gdpl/runtime/internal/files/report"
	"gdpl/runtime/internal/files/sheet"
)

const markup = `</title></svg></pre><img src="x"><script>document.write(1)</script>`

func page(rows int) *report.Page {
	text := []label.Label{label.Parse(markup)}
	x := sheet.Table{Name: markup, Keys: []string{"job"}, Rows: []sheet.Row{{Index: text, Value: label.OfNumber(27)}}}
	for i := 1; i < rows; i++ {
		x.Rows = append(x.Rows, sheet.Row{Index: []label.Label{label.OfNumber(float64(i))}})
	}
	return &report.Page{
		Title: markup, Status: "optimal", Explain: markup, Conflict: []string{markup},
		Facts:        []report.Fact{{Name: "Objective", Value: "27"}},
		Plots:        []picture.Plot{{Name: markup, Bars: []picture.Bar{{Row: text, Length: 3, Label: text}, {Row: text, Start: 3, Length: 4}}}},
		Variables:    []sheet.Table{x},
		Disjunctions: []sheet.Table{{Name: "order", Rows: []sheet.Row{{Value: label.Parse("before")}}}},
		Progress:     []report.Step{{Seconds: 1, Best: math.Inf(1), Bound: 20}, {Seconds: 3, Best: 27, Bound: 27}},
	}
}

func TestALongTableSaysWhatIsLeftOut(t *testing.T) {
	var html strings.Builder
	if err := report.HTML(&html, page(5007)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(html.String(), "7 more rows are left out") {
		t.Error("no word of the rows that are left out")
	}
	if outside := regexp.MustCompile(`(src|href)="[^#]|url\(|@import`).FindString(html.String()); outside != "" {
		t.Errorf("the page refers to another file: %s", outside)
	}
}

// probe runs beside the report in a frame, since the report itself allows no script.
const probe = `<meta charset="utf-8"><body><iframe src="report.html" width="1000" height="800" onload="
	const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
	document.body.textContent = 'seen: ' + [
		all('svg').length + ' pictures',
		all('svg rect').filter(bar => bar.getBoundingClientRect().width > 100).length + ' bars',
		all('tbody tr').length + ' rows',
		all('img, script').length + ' injected',
		all('nav a').filter(link => !page.querySelector(link.hash)).length + ' dead links',
		page.querySelector('td').textContent === page.querySelector('h1').textContent ? 'same text' : 'other text',
		page.documentElement.scrollWidth > 1000 ? 'too wide' : 'fits',
	].join(', ')"></iframe>`

func TestInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("chromium is not installed")
	}
	dir := t.TempDir()
	if err := report.Write(filepath.Join(dir, "report.html"), page(3)); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "probe.html"), []byte(probe), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--allow-file-access-from-files",
		"--user-data-dir=" + filepath.Join(dir, "profile"), "--dump-dom", "file://" + filepath.Join(dir, "probe.html"),
	}
	if os.Geteuid() == 0 { // Chromium has no sandbox for root
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, args...).Output()
	if want := "seen: 2 pictures, 2 bars, 4 rows, 0 injected, 0 dead links, same text, fits"; err != nil || !strings.Contains(string(dom), want) {
		t.Errorf("got %s, %v\nwant %s", dom, err, want)
	}
}

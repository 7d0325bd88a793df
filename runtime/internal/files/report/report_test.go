package report_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"gdpl/internal/calendar"
	"gdpl/internal/chart"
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

// probe runs beside the report in a frame, since the report allows no script but its own.
const probe = `<meta charset="utf-8"><body><iframe src="report.html" width="1000" height="800" onload="
	const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
	document.body.textContent = 'seen: ' + [
		all('svg').length + ' pictures',
		all('svg rect').filter(bar => bar.getBoundingClientRect().width > 100).length + ' bars',
		all('tbody tr').length + ' rows',
		all('img, main script, header script').length + ' injected',
		all('nav a').filter(link => !page.querySelector(link.hash)).length + ' dead links',
		page.querySelector('td').textContent === page.querySelector('h1').textContent ? 'same text' : 'other text',
		page.documentElement.scrollWidth > 1000 ? 'too wide' : 'fits',
	].join(', ')"></iframe>`

func TestInABrowser(t *testing.T) {
	inBrowser(t, page(3), probe, "seen: 2 pictures, 2 bars, 4 rows, 0 injected, 0 dead links, same text, fits")
}

const searchProbe = `<meta charset="utf-8"><body><iframe src="report.html" width="1000" height="800" onload="
	const page = this.contentDocument, one = selector => page.querySelector(selector), all = selector => [...page.querySelectorAll(selector)];
	const inSight = element => {
		const box = element.getBoundingClientRect(), view = one('.view').getBoundingClientRect();
		return box.left >= view.left && box.right <= view.right && box.top >= Math.max(view.top, 0) && box.bottom <= Math.min(view.bottom, 800);
	};
	const written = text => all('.view text').some(element => element.textContent === text && inSight(element));
	const type = text => { one('#find').value = text; one('#find').dispatchEvent(new Event('input')); };
	const seen = [written('Job 48, 10')];
	type('job 48');
	one('#find').dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter', shiftKey: true}));
	seen.push(all('.found').length, all('rect.dim').length, one('#found').textContent);
	while (!one('[aria-label$=in]').disabled) one('[aria-label$=in]').click();
	seen.push(inSight(one('.current')), written('Job 48, 10') || written('Job 48'), written('M8'), written('00:00'));
	type('<img');
	seen.push(all('tbody tr').filter(row => !row.hidden).length, all('img').length, page.documentElement.scrollWidth <= 1000);
	document.body.textContent = 'seen: ' + seen.join(' | ')"></iframe>`

func TestAJobIsFoundAmongFiveHundredTasks(t *testing.T) {
	origin, _ := calendar.Parse("2031-03-03", calendar.Unsettled)
	plot := picture.Plot{Name: "plan", Dates: &chart.Dates{Origin: origin, Unit: 60}}
	for job := range 50 {
		for step := range 10 {
			plot.Bars = append(plot.Bars, picture.Bar{
				Row: []label.Label{label.Parse(fmt.Sprint("M", (job+step)%10+2))}, Start: float64(2*job + 3*step), Length: 1,
				Label: []label.Label{label.Parse(fmt.Sprint("Job ", job+1)), label.OfNumber(float64(step + 1))},
			})
		}
	}
	p := page(3)
	p.Plots = []picture.Plot{plot}
	inBrowser(t, p, searchProbe,
		"seen: false | 10 | 490 | 10 of 10. Job 48, 10: 2031-03-08 01:00 to 2031-03-08 02:00 on M8 | true | true | true | true | 1 | 0 | true")
}

func inBrowser(t *testing.T, p *report.Page, probe, want string) {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("chromium is not installed")
	}
	dir := t.TempDir()
	if err := report.Write(filepath.Join(dir, "report.html"), p); err != nil {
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
	if err != nil || !strings.Contains(string(dom), want) {
		t.Errorf("got %s, %v\nwant %s", dom, err, want)
	}
}

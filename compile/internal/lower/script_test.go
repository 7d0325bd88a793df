package lower_test

// The tests are GDPL files under testdata. Lines of "---" cut a file into programs that stand alone. In them:
//
//	print 1 + 1       # prints: 2        the line's output; several, as from a loop, are joined by " | "
//	param p = 1 / 0   # error: by zero   an error names this line and holds each text between " ... "
//	param q = 9  // p # warning: divides the same for a warning
//	solve                                tries every integer point, so that the tests need no solver
//	#| var x in [0, 1]                   these lines together are the IR's text; -update rewrites them

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"gdpl/ast"
	"gdpl/compile/internal/lower"
	"gdpl/internal/diag"
	"gdpl/internal/ir"
	"gdpl/internal/value"
	"gdpl/lang"
)

var update = flag.Bool("update", false, "rewrite the IR text in testdata/ir")

// script runs statements, and keeps what each line printed.
type script struct {
	*lower.Program
	ctx     context.Context
	printed map[int][]string
	model   *ir.Model

	warnings diag.List
}

func newScript(ctx context.Context, options lower.Options) *script {
	s := &script{ctx: ctx, printed: map[int][]string{}}
	options.Warn = func(d *diag.Diagnostic) { s.warnings = append(s.warnings, d) }
	s.Program = lower.NewProgram(options)
	return s
}

func (s *script) runText(name, text string) error {
	file, err := lang.Parse(name, []byte(text))
	if err != nil {
		return err
	}
	if err := s.run(file.Stmts, nil); err != nil {
		return err
	}
	s.model, err = s.Lower(s.ctx)
	return err
}

func (s *script) run(stmts []ast.Stmt, scope *lower.Scope) error {
	for _, stmt := range stmts {
		if err := s.execute(stmt, scope); err != nil {
			return err
		}
	}
	return nil
}

func (s *script) execute(stmt ast.Stmt, scope *lower.Scope) error {
	switch stmt := stmt.(type) {
	case *ast.For:
		return s.Each(s.ctx, stmt.Clauses, scope, func(inner *lower.Scope) error { return s.run(stmt.Body.Stmts, inner) })
	case *ast.If:
		holds, err := s.Test(s.ctx, stmt.Cond, scope)
		if branch := map[bool]*ast.Body{true: stmt.Then, false: stmt.Else}[holds]; err == nil && branch != nil {
			return s.run(branch.Stmts, scope)
		}
		return err
	case *ast.Let:
		return s.Let(s.ctx, stmt, scope)
	case *ast.Fix:
		return s.Fix(s.ctx, stmt, scope)
	case *ast.Unfix:
		return s.Unfix(s.ctx, stmt, scope)
	case *ast.Print:
		return s.print(stmt, scope)
	case *ast.Solve:
		return s.solve()
	default:
		return s.Declare(s.ctx, stmt, scope)
	}
}

func (s *script) print(stmt *ast.Print, scope *lower.Scope) error {
	var texts []string
	for _, e := range stmt.Values {
		v, err := s.Eval(s.ctx, e, scope)
		if err != nil {
			return err
		}
		texts = append(texts, v.String())
	}
	line, _ := stmt.Source.Position(stmt.Start)
	s.printed[line] = append(s.printed[line], strings.Join(texts, " "))
	return nil
}

func (s *script) solve() error {
	m, err := s.Lower(s.ctx)
	if err != nil {
		return err
	}
	result := map[string]value.Value{"status": value.OfText("infeasible")}
	best, err := optimum(m)
	if best != nil {
		result["status"], result["objective"] = value.OfText("optimal"), value.OfNumber(m.Objective.Value(best))
	}
	s.SetSolution(best, result)
	return err
}

// programs returns each part of a file, with blank lines before it that keep its line numbers.
func programs(t testing.TB, path string) []string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	parts, line := strings.Split(string(content), "---\n"), 0
	for i, part := range parts {
		parts[i] = strings.Repeat("\n", line) + part
		line += strings.Count(part, "\n") + 1
	}
	return parts
}

func testFiles() []string {
	paths, _ := filepath.Glob("testdata/*/*.gdpl")
	return slices.DeleteFunc(paths, func(path string) bool { return filepath.Base(filepath.Dir(path)) == "parts" })
}

func TestScripts(t *testing.T) {
	for _, path := range testFiles() {
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "testdata/"), func(t *testing.T) {
			parts := programs(t, path)
			for i, text := range parts {
				s := newScript(t.Context(), lower.Options{})
				errs := diag.From(s.runText(path, text))
				checkLines(t, path, text, s, append(errs, s.warnings...))
				if filepath.Base(filepath.Dir(path)) == "ir" && s.model != nil {
					parts[i] = checkIR(t, text, s.model)
				}
				parts[i] = strings.TrimLeft(parts[i], "\n")
			}
			if *update {
				if err := os.WriteFile(path, []byte(strings.Join(parts, "---\n")), 0o600); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func checkLines(t *testing.T, path, text string, s *script, errs diag.List) {
	for i, line := range strings.Split(text, "\n") {
		if _, want, _ := strings.Cut(line, "# prints: "); want != strings.Join(s.printed[i+1], " | ") {
			t.Errorf("%s:%d: printed %q, want %q", path, i+1, strings.Join(s.printed[i+1], " | "), want)
		}
		_, want, expected := strings.Cut(line, "# error: ")
		_, warning, warns := strings.Cut(line, "# warning: ")
		if want += warning; !expected && !warns {
			continue
		}
		matches := func(d *diag.Diagnostic) bool {
			plain := d.Span.Location() + ": " + d.Message // not d.Error(), which shows the comment itself
			for _, note := range d.Notes {
				plain += "\n" + note.Span.Location() + ": " + note.Message
			}
			lacks := func(part string) bool { return !strings.Contains(plain, part) }
			return d.Warning == warns && strings.Contains(plain, fmt.Sprintf("%s:%d:", path, i+1)) && !slices.ContainsFunc(strings.Split(want, " ... "), lacks)
		}
		if !slices.ContainsFunc(errs, matches) {
			t.Errorf("%s:%d: no error says %q", path, i+1, want)
		}
		errs = slices.DeleteFunc(errs, matches)
	}
	if len(errs) > 0 {
		t.Errorf("unexpected errors:\n%v", errs)
	}
}

// checkIR returns the program with the IR's text as it is now.
func checkIR(t *testing.T, text string, m *ir.Model) string {
	var source, want, got strings.Builder
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "#| ") {
			want.WriteString(line)
		} else {
			source.WriteString(line)
		}
	}
	for line := range strings.Lines(m.String()) {
		got.WriteString("#| " + line)
	}
	if diff := cmp.Diff(want.String(), got.String()); diff != "" && !*update {
		t.Errorf("the IR differs (-want +got):\n%s", diff)
	}
	return source.String() + got.String()
}

package lsp

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.lsp.dev/protocol"

	"gdpl/ast"
	"gdpl/internal/diag"
	"gdpl/internal/frontend"
	"gdpl/internal/resolve"
)

const (
	// budget is the most time for evaluating one text, and again for one hover: enough for a model of real size,
	// and short enough to leave the machine to its user.
	budget = 2 * time.Second
	// pause is about the gap between two keystrokes. A text that is replaced within it is not evaluated.
	pause = 100 * time.Millisecond
	// patience is how long the diagnostics of an older text may stay while the new one is evaluated.
	patience = 500 * time.Millisecond
)

// evaluation is the background work on one document.
type evaluation struct {
	cancel context.CancelFunc
	// turn gets the inspection, or nil if there is none, when the work ends. Whoever takes it puts it back.
	turn chan frontend.Inspection
}

// evaluate publishes a document's diagnostics: at once if it has errors already, and else when it has been evaluated.
func (s *server) evaluate(d, old *document) {
	ctx, cancel := context.WithCancel(s.life)
	d.evaluation = &evaluation{cancel: cancel, turn: make(chan frontend.Inspection, 1)}
	known := slices.Concat(d.syntaxErrors, d.nameErrors)
	if known != nil {
		s.publish(ctx, d, d.convert(known))
	}
	go func() {
		var inspection frontend.Inspection
		defer func() { d.evaluation.turn <- inspection }()
		if old != nil && !sleep(ctx, pause) {
			return
		}
		waiting, done := context.WithCancel(ctx)
		if known == nil {
			go func() {
				if sleep(waiting, patience) {
					s.publish(waiting, d, []protocol.Diagnostic{})
				}
			}()
		}
		found, err := s.inspect(ctx, d, &inspection)
		done()
		if known == nil {
			s.publish(ctx, d, d.convert(append(found, diag.From(err)...)))
		}
	}()
}

func (s *server) inspect(ctx context.Context, d *document, inspection *frontend.Inspection) (found diag.List, err error) {
	defer diag.Recover(&err)
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	*inspection = s.runtime.Inspect(ctx, d.path, []byte(d.text))
	return (*inspection).Diagnostics(), nil
}

// sleep reports whether a time passed before the context ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}

// ask puts a question to the inspection. It returns "" if there is none, or if the answer takes too long.
func (e *evaluation) ask(ctx context.Context, question func(context.Context, frontend.Inspection) string) string {
	var inspection frontend.Inspection
	select {
	case inspection = <-e.turn:
	case <-time.After(pause + budget):
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	answer := make(chan string, 1)
	go func() {
		var text string
		var err error // a failure leaves the hover shorter
		defer func() { e.turn <- inspection; answer <- text }()
		defer diag.Recover(&err)
		if inspection != nil {
			text = question(ctx, inspection)
		}
	}()
	select {
	case text := <-answer:
		return text
	case <-ctx.Done():
		return ""
	}
}

// publish sends diagnostics, unless the context says that they are out of date.
func (s *server) publish(ctx context.Context, d *document, diagnostics []protocol.Diagnostic) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if ctx.Err() == nil && !s.shutDown {
		params := &protocol.PublishDiagnosticsParams{URI: d.uri, Version: protocol.NewOptional(d.version), Diagnostics: diagnostics}
		_ = s.conn.Notify(s.life, protocol.MethodTextDocumentPublishDiagnostics, params) // a broken stream ends the server anyway
	}
}

func (d *document) convert(found diag.List) []protocol.Diagnostic {
	converted := []protocol.Diagnostic{}
	for _, one := range found {
		out := protocol.Diagnostic{Range: d.rangeOf(d.anchor(one)), Severity: protocol.DiagnosticSeverityError, Source: protocol.NewOptional("gdpl")}
		if one.Warning {
			out.Severity = protocol.DiagnosticSeverityWarning
		}
		message := one.Message
		if place := one.Place + one.Span.Location(); place != "" && !d.owns(one.Span) {
			message = place + ": " + message
		}
		for _, note := range one.Notes {
			if note.Span.Source == nil {
				message += "\n" + note.Message
				continue
			}
			line, _ := note.Span.Source.Position(note.Span.Start)
			message += fmt.Sprintf("\n%s:%d: %s", filepath.Base(note.Span.Source.Name), line, note.Message)
			if !resolve.InStandardModule(note.Span.Source) {
				out.RelatedInformation = append(out.RelatedInformation, protocol.DiagnosticRelatedInformation{Location: d.locate(note.Span), Message: note.Message})
			}
		}
		out.Message = protocol.String(message)
		converted = append(converted, out)
	}
	return converted
}

// anchor finds where to show a diagnostic. One about another file goes where the document uses that file.
func (d *document) anchor(one *diag.Diagnostic) ast.Span {
	if d.owns(one.Span) {
		return one.Span
	}
	for _, note := range one.Notes {
		if d.owns(note.Span) {
			return note.Span
		}
	}
	for _, stmt := range d.file.Stmts {
		if data, ok := stmt.(*ast.Data); ok {
			name, _, _ := strings.Cut(filepath.Base(data.Path.Value), "?")
			if strings.Contains(one.Place+one.Span.Location()+one.Message, name) {
				return data.Path.Span
			}
		}
	}
	return ast.Span{Source: d.file.Source, End: len(d.file.Source.Line(1))}
}
